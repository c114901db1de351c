"""The package stays in step with the headers, and with what it has released."""
import ctypes
import dataclasses
import inspect
import pickle
import re
import runpy
from pathlib import Path

import numpy as np
import pytest

import sunder
from sunder import _library
from support import ROOT

RENAMED = {"lambda": "lam"}
ENUMS = {"mode": "SunderMode", "cpu": "SunderCpu", "type": "SunderEventType",
         "side": "SunderSide",
         "packing": "SunderPacking", "precision": "SunderRpcaPrecision", "svd": "SunderRpcaSvd",
         "groups": "SunderRpcaGroups", "retraction": "SunderRpcaRetraction"}
SPELT = {None: "default", "float64": "double", "float32": "float"}
SCALARS = {"void": None, "double": ctypes.c_double, "size_t": ctypes.c_size_t,
           "ptrdiff_t": ctypes.c_ssize_t, "int64_t": ctypes.c_int64, "unsigned": ctypes.c_uint}
STRUCTS = [name for name, kind in vars(_library).items()
           if name.startswith("Sunder") and issubclass(kind, ctypes.Structure)]


@pytest.fixture(scope="module")
def facts():
    return runpy.run_path(ROOT / "scripts/api")["declared"](ROOT / "include/sunder")


def fields_of(facts, struct):
    """The offset and the type of each."""
    found = {key.partition(".")[2]: re.match(r"at (\d+), (.*)", fact).groups()
             for key, fact in facts.items() if key.startswith(f"field {struct}.")}
    return {RENAMED.get(name, name): (int(at), kind) for name, (at, kind) in found.items()}


def agrees(ours, theirs):
    if "*" in theirs or "[" in theirs:
        return not issubclass(ours, (ctypes.c_int, ctypes.c_double, ctypes.c_size_t))
    return ours is SCALARS.get(theirs, getattr(_library, theirs, ctypes.c_int))


@pytest.mark.parametrize("name", STRUCTS)
def test_a_struct_is_declared_as_in_its_header(facts, name):
    struct, fields = getattr(_library, name), fields_of(facts, name)
    assert facts[f"struct {name}"] == f"{ctypes.sizeof(struct)} bytes"
    assert [field for field, _ in struct._fields_] == list(fields)
    for field, kind in struct._fields_:
        assert getattr(struct, field).offset == fields[field][0] and agrees(kind, fields[field][1])


def test_functions_and_constants_are_declared_as_in_the_headers(facts):
    for name, ours in _library.PROTOTYPES.items():
        result, parameters = facts[f"function sunder_{name}"].rstrip(")").split(" (")
        theirs = [result, *([] if parameters == "void" else parameters.split(", "))]
        assert len(ours) == len(theirs) and all(map(agrees, ours, theirs)), name
    for name, value in vars(_library).items():
        assert not isinstance(value, int) or facts[f"constant SUNDER_{name}"] == str(value)
    for bit, name in enumerate(_library.FEATURES):
        assert facts[f"constant SUNDER_RPCA_{name.upper()}"] == str(1 << bit)


@pytest.mark.parametrize("field", _library.CHOICES)
def test_every_value_of_an_enum_has_a_name(field):
    headers = "".join(path.read_text() for path in (ROOT / "include/sunder").iterdir())
    body = re.search(rf"enum {ENUMS[field]} {{(.*?)}}", headers, re.S)[1]
    constants = re.findall(r"SUNDER_\w+", re.sub(r"/\*.*?\*/", "", body, flags=re.S))
    for constant, name in zip(constants, _library.CHOICES[field], strict=True):
        assert constant.lower().endswith(("_" + SPELT.get(name, name), f"_{name}".lower()))


def test_every_setting_has_a_keyword(facts):
    keywords = inspect.signature(sunder.BackgroundSubtractor).parameters.keys()
    assert fields_of(facts, "SunderSettings").keys() - keywords == {"size"}
    options = {field.name for field in dataclasses.fields(sunder.Options)}
    assert options <= sunder.RobustPCA().get_params().keys()
    operator = inspect.signature(sunder.decompose).parameters.keys()
    assert fields_of(facts, "SunderRpcaSettings").keys() - options - operator == {
        "size", "user", "operator_user", "measurements"}  # the last is the length of the input

    page = (ROOT / "docs/python.md").read_text()
    for names, owner in (keywords, sunder.BackgroundSubtractor), (options, sunder.Options):
        assert [name for name in names
                if f" {name}: " not in owner.__doc__ or f"`{name}`" not in page] == []


def test_every_module_is_installed():
    built = {path.name for path in Path(sunder.__file__).parent.iterdir()}
    assert {path.name for path in (ROOT / "python/sunder").glob("*.py")} | {"py.typed"} <= built


def test_pickles_name_no_private_module():
    assert {getattr(sunder, name).__module__ for name in sunder.__all__} == {"sunder"}


def test_the_pickles_of_the_first_release_still_work():
    """The file holds these objects as the package first wrote them. Never write it again."""
    subtractor, event, decomposer, estimator = pickle.loads(
        Path(__file__).with_name("first-release.pickle").read_bytes())
    scene = subtractor.getBackgroundImage()
    assert scene.shape == (24, 32, 3) and not subtractor.apply(scene).any()
    assert subtractor.result.time == 3 and event.type == "motion_start"
    assert dataclasses.asdict(event)["box"].width > 0
    table = np.outer(np.arange(20, 32), np.arange(20, 30))
    assert decomposer.solver == "admip" and decomposer.decompose(table).rank == 1
    assert estimator.inverse_transform(estimator.transform(table)) == pytest.approx(table, rel=1e-4)
    assert dataclasses.asdict(estimator.decomposition_)["rank"] == estimator.fit(table).rank_ == 1


def test_the_examples_of_the_manual_run(walk):
    """Each goes on from those before it. A comment after print() is what it prints."""
    Path("gate.mp4").symlink_to(walk)
    examples = re.findall(r"^```python\n(.*?)^```", (ROOT / "docs/python.md").read_text(),
                          re.M | re.S)
    assert examples
    printed = []
    names = {"print": lambda *values: printed.append(" ".join(map(str, values)))}
    for example in examples:
        printed.clear()
        exec(example, names)
        expected = re.findall(r"^print\(.*\) +# (.*)", example, re.M)
        assert printed == expected if expected else printed or "print" not in example
