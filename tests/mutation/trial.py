"""Running tests in a forked process: once to see what each covers, then against each mutant."""

import importlib.abc
import importlib.util
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
import traceback
from collections import Counter
from itertools import groupby
from multiprocessing.process import BaseProcess
from pathlib import Path

import coverage
import pytest

_PYTEST = ["-q", "--assert=plain", "-p", "no:cacheprovider"]
_MEMORY = 4 << 30  # bytes, for a mutant that never stops allocating


def forked(job, *arguments):
    """Start a job in a copy of this process, and return its id. It exits with the job's result."""
    sys.stdout.flush()
    if pid := os.fork():
        return pid
    status = os.EX_SOFTWARE
    try:
        status = int(job(*arguments))
    except BaseException:
        traceback.print_exc()
    finally:
        sys.stdout.flush()
        os._exit(status)


class _Survey:
    """A pytest plugin: times the tests that need no real data and start no process."""

    def __init__(self, tracer):
        self.tracer, self.seconds, self.started = tracer, {}, 0

    def pytest_collectstart(self, collector):
        self.tracer.switch_context(collector.nodeid)

    def pytest_collection_modifyitems(self, items):
        from support import needs_data

        items[:] = [item for item in items if needs_data.mark not in item.iter_markers()]

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        self.tracer.switch_context(item.nodeid)
        self.started = time.process_time()
        with pytest.MonkeyPatch.context() as patch:
            for starter in ((subprocess.Popen, "__init__"), (BaseProcess, "start")):
                patch.setattr(*starter, lambda *a, **k: pytest.skip("a process"))
            return (yield)

    def pytest_runtest_logreport(self, report):
        if report.when == "call" and report.passed:
            self.seconds[report.nodeid] = time.process_time() - self.started


def survey(tests, paths, output):
    """Write each test's time, and the tests (or test files, on import) that run each line."""
    tracer = coverage.Coverage(data_file=None, include=paths, config_file=False)
    tracer.set_option("run:core", "ctrace")
    plugin = _Survey(tracer)
    tracer.start()
    status = pytest.main([*_PYTEST, "-rfE", "--tb=short", *tests], [plugin])
    tracer.stop()
    data = tracer.get_data()
    lines = {path: data.contexts_by_lineno(str(Path(path).resolve())) for path in paths}
    output.write_text(json.dumps({"seconds": plugin.seconds, "lines": lines}), encoding="utf-8")
    return status


def tests_for(mutant, seconds, lines):
    """The tests that can notice a mutant, as (file, tests), with its own folder's first."""
    own_folder = f"tests/{Path(mutant.path).parts[2]}/"
    statement, by_line = mutant.statement_lines, lines[mutant.path]
    covering = {test for line in statement or by_line for test in by_line.get(str(line), ())}
    files = {_file(test) for test in covering}

    def may_notice(test):
        """A test can use a constant, or what its file has cached, without running the line."""
        is_near = test.startswith(own_folder) and (statement is None or _file(test) in files)
        return is_near or test in covering or (statement is not None and _file(test) in covering)

    tests, cost = list(filter(may_notice, seconds)), Counter()
    for test in tests:
        cost[_file(test), test in covering] += seconds[test]

    def order(test):
        is_covering, file = test in covering, _file(test)
        return (
            not test.startswith(own_folder),
            not is_covering,
            cost[file, is_covering],
            file,
            seconds[test],
        )

    return [(file, list(group)) for file, group in groupby(sorted(tests, key=order), _file)]


def _file(test):
    return test.partition("::")[0]


class _Mutated(importlib.abc.MetaPathFinder, importlib.abc.SourceLoader):
    """Imports the mutant in its module's place, from memory."""

    def __init__(self, mutant):
        self.mutant, self.name = mutant, ".".join(Path(mutant.path).with_suffix("").parts[1:])

    def find_spec(self, name, path, target=None):
        return importlib.util.spec_from_loader(name, self) if name == self.name else None

    def get_filename(self, name):
        return str(Path(self.mutant.path).resolve())

    def get_data(self, path):
        return self.mutant.source.encode()


class _Only:
    """A pytest plugin: runs these tests, in this order, and lists each as it starts."""

    def __init__(self, tests, started):
        self.tests, self.started = tests, started

    def pytest_collection_modifyitems(self, items):
        by_name = {item.nodeid: item for item in items}
        items[:] = [by_name[test] for test in self.tests if test in by_name]

    def pytest_runtest_logstart(self, nodeid):
        print(nodeid, file=self.started, flush=True)


def is_caught(mutant, seconds, lines):
    """A mutant that takes many times as long as the tests should is stopped, and so caught. None is
    caught by tests that also fail without it."""
    plan = tests_for(mutant, seconds, lines)
    limit = int(20 + 5 * sum(seconds[test] for _, tests in plan for test in tests))
    with tempfile.TemporaryFile("w+", encoding="utf-8") as started:
        if not _fails(plan, limit, started, mutant):
            return False
        started.seek(0)
        tried = [(file, list(own)) for file, own in groupby(started.read().splitlines(), _file)]
        if _fails(tried, limit, started):
            print(f"\nFails without a mutant too: {tried[-1][1][-1]}")
            return False
    return True


def _fails(*arguments):
    status = os.waitstatus_to_exitcode(os.waitpid(forked(_run, *arguments), 0)[1])
    if status == os.EX_SOFTWARE:
        raise RuntimeError("The tests could not be run.")
    return bool(status)


def _run(plan, limit, started, mutant=None):
    resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    if mutant:
        sys.meta_path.insert(0, _Mutated(mutant))
    with Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
    return any(
        pytest.main([*_PYTEST, "-x", "--tb=no", file], [_Only(tests, started)])
        not in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED)
        for file, tests in plan
    )
