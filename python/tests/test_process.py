"""Inside a process: threads, Ctrl-C, progress, the command, and the examples in the documents."""

import doctest
import signal
import subprocess
import threading

import pyarrow as pa
import pytest
from conftest import ROOT, SHOP, start_python

import findable

# Days of work.
ENDLESS = """
import findable, threading
try:
    findable.cascades([(1, 2), (2, 1)], [1], count=1 << 40)
except KeyboardInterrupt:
    for thread in threading.enumerate()[1:]:
        thread.join()
    print("stopped, and then", findable.audit([(1, 2)]).node_count)
"""


# The wait for the job spins, so that the alarms land on every one of its instructions.
INTERRUPTED_ANYWHERE = """
import findable, signal, threading
findable._job.POLL_SECONDS = findable._job.GRACE_SECONDS = 0
signal.signal(signal.SIGALRM, signal.default_int_handler)
stops = 0
for attempt in range(300):
    gate, job = threading.Lock(), findable._job.Job({"quiet": True})
    gate.acquire()
    delays = [1e-4 + attempt * 1e-6]
    job._report = lambda: delays and signal.setitimer(signal.ITIMER_REAL, delays.pop())
    try:
        job.run(gate.acquire)
    except KeyboardInterrupt:
        stops += 1
    gate.release()
    for thread in threading.enumerate()[1:]:
        thread.join()
print(stops)
"""


def finish(process: subprocess.Popen[str]) -> tuple[int, str]:
    try:
        return process.wait(timeout=60), process.stdout.read()
    finally:
        process.kill()


def hear_interrupts():
    """The tests may have been started in the background, where Ctrl-C is ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_long_work_shows_progress_and_stops_at_ctrl_c():
    process = start_python("-c", ENDLESS, preexec_fn=hear_interrupts)
    # Python prints this line, so the GIL is free while the library works.
    line = process.stderr.readline()
    process.send_signal(signal.SIGINT)
    assert finish(process) == (0, "stopped, and then 2\n")
    assert line.startswith("simulating cascades 0%")


def test_an_interrupt_at_any_moment_ends_the_wait():
    assert finish(start_python("-c", INTERRUPTED_ANYWHERE)) == (0, "300\n")


def test_the_command_stops_at_ctrl_c():
    arguments = ["cascades", SHOP / "links.tsv", "--sources", SHOP / "targets.txt", "--count", "1e12"]
    process = start_python("-m", "findable", *arguments, preexec_fn=hear_interrupts)
    process.stderr.readline()
    process.send_signal(signal.SIGINT)
    assert finish(process) == (130, "")


def test_the_command_has_its_own_arguments_and_statuses(command, tmp_path):
    assert command("--version")[:2] == (0, f"findable {findable.__version__}\n")
    assert command("optimize", SHOP / "links.tsv", "-k", 0)[0] == 2
    report = tmp_path / "page.html"
    assert command("evaluate", SHOP / "links.tsv", "--all", "--report", report)[0] == 0
    assert "findable evaluate " in report.read_text()


def test_an_exception_in_a_stream_reaches_the_caller():
    batch = pa.record_batch({"source": [1], "target": [2]})

    def batches():
        yield batch
        raise ZeroDivisionError("the database went away")

    with pytest.raises(Exception, match="the database went away"):
        findable.build(pa.RecordBatchReader.from_batches(batch.schema, batches()))


def test_threads_share_a_store(karate):
    store, answers = findable.build(karate), []
    threads = [threading.Thread(target=lambda: answers.append(findable.audit(store))) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert answers == [findable.audit(store, threads=1, memory=4e7)] * 3


def test_notes_are_printed_unless_quiet(capsys):
    notes = findable.audit([(1, 2), (1, 2)], quiet=True).notes
    assert notes == ["merged 1 repeated edge"] and capsys.readouterr().err == ""
    findable.audit([(1, 2), (1, 2)])
    assert capsys.readouterr() == ("", "merged 1 repeated edge\n")


def test_the_documents_are_true(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "python.md").read_text().replace("\n```", "\n\n```")
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for outcome in [
        runner.run(doctest.DocTestParser().get_doctest(page, {}, "python.md", None, 0)),
        doctest.testmod(findable),
    ]:
        assert outcome.attempted > 0 and outcome.failed == 0
