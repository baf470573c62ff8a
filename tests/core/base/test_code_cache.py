"""Compiled code on disks that are damaged, full or denied."""

import errno
import importlib.util
import os
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import ems_core
from ems_core.base import code_cache
from ems_core.simulation import precompile, warm

KERNEL = """
from ems_core.base.compiling import compiled

@compiled()
def scaled(value):
    return {factor} * value
"""


@pytest.fixture
def homes(tmp_path, monkeypatch):
    """The user's cache, and the temporary folder."""
    own, temporary = tmp_path / "Łódź é", tmp_path / "temporary"
    temporary.mkdir()
    monkeypatch.setenv("EMS_CACHE", str(own))
    monkeypatch.setenv("TEMP", str(temporary))
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    monkeypatch.setattr(warm, "_compiled", set())
    return own, temporary


@pytest.fixture
def run(tmp_path, homes):
    """Imports a kernel anew, as a new run would. Gives its answer, and whether it was compiled."""

    def run(value=2, factor=3):
        (file := tmp_path / "sample.py").write_text(KERNEL.format(factor=factor))
        module = importlib.util.module_from_spec(
            importlib.util.spec_from_file_location("sample", file)
        )
        sys.modules["sample"] = module
        exec(compile(file.read_text(), str(file), "exec"), vars(module))
        return module.scaled(value), bool(module.scaled.stats.cache_misses)

    yield run
    sys.modules.pop("sample", None)


def refuse_writing(monkeypatch, folder, number):
    write = Path.write_bytes

    def write_elsewhere(path, data):
        if not path.is_relative_to(folder):
            return write(path, data)
        write(path, data[:10])
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(Path, "write_bytes", write_elsewhere)


def test_code_is_kept_for_each_type_until_its_source_changes(run):
    assert [run(), run(), run(0.5), run(0.5), run()] == [
        *[(6, True), (6, False), (1.5, True), (1.5, False), (6, False)]
    ]
    assert run(factor=4) == (8, True)


def flip_a_bit(data):
    return data[: len(data) // 2] + bytes([data[len(data) // 2] ^ 1]) + data[len(data) // 2 + 1 :]


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-50], lambda data: bytes(len(data)), flip_a_bit]
)
def test_damaged_code_is_rebuilt(run, homes, damage):
    run()
    (file,) = homes[0].rglob("*.code")
    file.write_bytes(damage(file.read_bytes()))
    assert [run(), run()] == [(6, True), (6, False)]


def test_code_under_another_ones_name_is_not_run(run, homes):
    run(), run(factor=4)
    first, second = homes[0].rglob("*.code")
    contents = first.read_bytes(), second.read_bytes()
    first.write_bytes(contents[1]), second.write_bytes(contents[0])
    assert [run(), run(factor=4)] == [(6, True), (8, True)]


@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EACCES, errno.EROFS])
def test_a_full_or_denied_cache_falls_back_to_the_temporary_folder(run, homes, monkeypatch, number):
    run(0.5)
    refuse_writing(monkeypatch, homes[0], number)
    assert [run(0.5), run(), run()] == [(1.5, False), (6, True), (6, False)]
    assert [len(list(home.rglob("*.code"))) for home in homes] == [1, 1]
    assert code_cache.has_room() and not list(homes[0].parent.rglob("*.tmp"))


def test_with_nowhere_to_write_the_answer_is_the_same(run, tmp_path, monkeypatch):
    refuse_writing(monkeypatch, tmp_path, errno.ENOSPC)
    assert [run(), run()] == [(6, True), (6, True)]
    assert not code_cache.has_room()


@pytest.mark.skipif(os.name != "posix", reason="a temporary folder that users share")
def test_a_folder_that_others_can_write_to_is_not_trusted(homes):
    homes[0].touch()  # a file, in the way of the cache
    assert code_cache.write("a", b"code") and code_cache.read("a") == b"code"
    (fallback,) = homes[1].iterdir()
    fallback.chmod(0o777)
    assert code_cache.read("a") is None and not code_cache.write("b", b"code")


@pytest.mark.parametrize("damage", [Path.unlink, lambda file: file.write_bytes(b"half")])
def test_a_stage_is_compiled_only_while_its_files_are_whole(homes, monkeypatch, damage):
    compile_kernels = lambda _: code_cache.write("engine.code", b"code")  # noqa: E731
    monkeypatch.setattr("ems_core.simulation.runs.exercise_kernels", compile_kernels)
    assert not warm.is_compiled()
    precompile.compile_stage("tables")
    assert warm.is_compiled()
    warm._compiled.clear()
    damage(next(homes[0].rglob("engine.code")))
    assert not warm.is_compiled()


def test_the_folder_follows_the_processor_and_not_the_computers_name(monkeypatch):
    edition = code_cache.edition.__wrapped__
    before = edition()
    monkeypatch.setattr(platform, "node", lambda: "on-another-network")
    assert edition() == before
    monkeypatch.setattr("llvmlite.binding.get_host_cpu_name", lambda: "another")
    assert edition() != before


def test_nothing_uses_numbas_own_cache():
    for file in Path(ems_core.__file__).parent.rglob("*.py"):
        assert not re.search(r"\bcache\s*=\s*True", file.read_text("utf-8")), file


def test_a_kernel_can_be_imported_with_numba_switched_off():
    code = "from ems_core.queueing.kernels import hypercube"
    subprocess.run(
        [sys.executable, "-c", code], env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, check=True
    )
