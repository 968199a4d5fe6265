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
