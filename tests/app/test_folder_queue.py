"""The broker of a one-machine installation."""

from pathlib import Path
from queue import Empty

import pytest
from kombu import Connection

from roster_app.folder_queue import Transport


@pytest.fixture
def queue(tmp_path):
    folders = dict.fromkeys(("data_folder_in", "data_folder_out"), str(tmp_path))
    with Connection(transport=Transport, transport_options=folders) as connection:
        yield connection.SimpleQueue(tmp_path.name, no_ack=True)


def test_a_message_is_not_taken_while_it_is_being_written(queue, monkeypatch):
    write, seen = Path.write_text, []

    def write_slowly(path, text):
        write(path, text[:10])
        with pytest.raises(Empty):
            queue.get_nowait()
        seen.append(path.exists())
        write(path, text)

    monkeypatch.setattr(Path, "write_text", write_slowly)
    queue.put(7)
    assert (seen, queue.get_nowait().payload) == ([True], 7)


def test_an_empty_message_does_not_stop_the_next(queue, tmp_path):
    (tmp_path / f"0_cut.{tmp_path.name}.msg").touch()
    queue.put(7)
    assert queue.get(timeout=60).payload == 7
    assert list(tmp_path.iterdir()) == []
