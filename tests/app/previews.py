"""A person at an import's preview."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.support.sheets import saved


class Preview:
    def __init__(self, client, ward, content, name="sheet.csv"):
        self.client, self.address = client, reverse("import_sheet", args=[ward.pk])
        file = SimpleUploadedFile(name, content if isinstance(content, bytes) else saved(content))
        self.response = client.post(self.address, {"file": file})
        self.typed = {}

    @property
    def upload(self):
        return self.response.context["upload"]

    @property
    def changes(self):
        assert self.upload.problem == ""
        return self.upload.importer.changes

    @property
    def open(self):
        return [question.label for question in self.upload.prompts.open_questions]

    def question(self, words):
        (found,) = (q for q in self.upload.prompts.questions.values() if words in q.label)
        return found

    def answer(self, words, option):
        question = self.question(words)
        self.typed[question.field] = next(
            v for v, name in question.options if name.startswith(option)
        )
        return self.send()

    def mark(self, action, cells=""):
        return self.send(mark=action, selection=cells)

    def send(self, **values):
        upload = self.upload
        form = {question.field: question.answer for question in upload.prompts.questions.values()}
        form |= {
            "name": upload.name,
            "content": self.response.context["content"],
            "seen": upload.digest,
            "marks": self.response.context["marks"],
            "shown": self.response.context["shown"],
        }
        self.response = self.client.post(self.address, form | self.typed | values)
        return self

    def confirm(self):
        self.send(confirm="")
        assert self.response.status_code == 302, (self.response.context.get("refusal"), self.open)
        return self.response.url


class LearningPage:
    """A person who starts a ward from its spreadsheets."""

    def __init__(self, client, files):
        self.client, self.address, self.typed = client, reverse("learn_ward"), {"time_zone": "UTC"}
        uploads = [
            SimpleUploadedFile(name, rows if isinstance(rows, bytes) else saved(rows))
            for name, rows in files.items()
        ]
        self._show(client.post(self.address, {"rosters": uploads}))

    def _show(self, response):
        self.response = response
        if response.context and "learning" in response.context:
            self.learning = response.context["learning"]
            self.offers = [o for offers in response.context["offers"].values() for o in offers]
            self.ticked = {offer.tick for offer in self.offers if offer.is_ticked}
        return self

    def untick(self, words):
        (offer,) = (offer for offer in self.offers if offer.proposal.text.startswith(words))
        self.ticked.remove(offer.tick)
        return self

    def say(self, code, **values):
        (form,) = (form for form in self.response.context["code_forms"] if form.code.text == code)
        self.typed |= {form.add_prefix(name): value for name, value in values.items()}
        return self.send()

    def send(self, **values):
        shown = self.response.context
        names, contents = zip(*shown["carried"], strict=True)
        form = {name: shown[name] for name in ("marks", "shown")} | {
            "file_names": names,
            "contents": contents,
            "seen": self.learning.digest,
            "offered": [offer.tick for offer in self.offers],
            "ticked": list(self.ticked),
            "name": shown["ward_form"]["name"].value(),
            "roster_days": shown["ward_form"]["roster_days"].value() or "",
        }
        return self._show(self.client.post(self.address, form | self.typed | values))

    def confirm(self):
        self.send(confirm="")
        assert self.response.status_code == 302, self.response.context.get("refusal")
        return self.response.url
