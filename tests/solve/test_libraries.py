"""What happens when a library is missing, broken, or no longer as we read it."""

import sys
from types import ModuleType

import pytest
import scipy.integrate

from epirepro.base.errors import InputError
from epirepro.solve.engines.lsoda.scipy_internals import require_scipy_internals
from epirepro.solve.ensemble import heyoka_engine
from epirepro.solve.trajectory import simulate
from tests.helpers import SIR


@pytest.fixture
def load_taylor_engine(monkeypatch):
    """Loads the engine anew, past every cache."""
    for name in list(sys.modules):
        if name == "heyoka" or name.startswith("epirepro.solve.engines.taylor."):
            monkeypatch.delitem(sys.modules, name)
    return heyoka_engine.__wrapped__


def test_without_heyoka_there_is_no_taylor_engine(load_taylor_engine, monkeypatch):
    monkeypatch.setitem(sys.modules, "heyoka", None)
    assert load_taylor_engine() is None


@pytest.mark.parametrize("source", ["import lost_dependency", "raise ImportError('lost symbol')"])
def test_a_broken_heyoka_is_not_taken_for_a_missing_one(
    load_taylor_engine, monkeypatch, tmp_path, source
):
    (tmp_path / "heyoka.py").write_text(source, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.warns(UserWarning, match="does not load.*lost"):
        assert load_taylor_engine() is None


def test_a_fault_in_our_own_module_is_raised(load_taylor_engine, monkeypatch):
    monkeypatch.setitem(sys.modules, "heyoka", ModuleType("heyoka"))
    monkeypatch.setitem(sys.modules, "epirepro.solve.engines.taylor.job", None)
    with pytest.raises(ImportError, match=r"taylor\.job"):
        load_taylor_engine()


@pytest.mark.parametrize(
    "change",
    [lambda step: delattr(step, "yh"), lambda step: setattr(step, "yh", step.yh.ravel())],
    ids=["gone", "reshaped"],
)
def test_a_change_in_scipys_dense_output_is_named(model_from, monkeypatch, change):
    dense_output = scipy.integrate.LSODA.dense_output

    def changed(solver):
        step = dense_output(solver)
        change(step)
        return step

    monkeypatch.setattr(scipy.integrate.LSODA, "dense_output", changed)
    require_scipy_internals.cache_clear()
    with pytest.raises(InputError, match=r"SciPy .* has changed .*dense output"):
        simulate(model_from(SIR), 1)


def test_a_change_in_odeints_message_is_named(model_from, monkeypatch):
    monkeypatch.setattr(scipy.integrate, "odeint", lambda *_, **__: (None, {"message": "Done."}))
    require_scipy_internals.cache_clear()
    with pytest.raises(InputError, match=r"SciPy .* has changed .*odeint"):
        simulate(model_from(SIR), 1)
