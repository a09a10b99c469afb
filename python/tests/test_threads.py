import multiprocessing
import signal
import threading

import numpy as np
import pytest
import tetcham


def test_ctrl_c_does_not_wait_for_the_mesher(cube):
    """The callback, which can only run while the call has released the GIL, holds the mesher up until afterwards."""
    released, resumed = threading.Event(), threading.Event()

    def interrupt(stage, elements):
        signal.raise_signal(signal.SIGINT)
        released.wait(60)
        resumed.set()

    # A shell starts background jobs with SIGINT ignored.
    older = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        tetcham.tetrahedralize(*cube, progress=interrupt)
    signal.signal(signal.SIGINT, older)
    assert not resumed.is_set()
    released.set()
    assert resumed.wait(60)


def test_ctrl_c_stops_a_write_and_leaves_nothing(cube, tmp_path):
    mesh, ended = tetcham.tetrahedralize(*cube), threading.Event()
    mesh.tetrahedra, mesh.regions = np.tile(mesh.tetrahedra[0], (4_000_000, 1)), np.zeros(4_000_000, int)

    def interrupt_once_begun():
        while not ended.wait(0.001):
            if any(tmp_path.iterdir()):
                signal.raise_signal(signal.SIGINT)
                return

    older = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt_once_begun).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            mesh.write(tmp_path / "large.msh")
    finally:
        ended.set()
        signal.signal(signal.SIGINT, older)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("callback", ["size", "progress"])
def test_a_callbacks_exception_reaches_the_caller(cube, callback):
    with pytest.raises(ZeroDivisionError):
        tetcham.tetrahedralize(*cube, **{callback: lambda *_: 1 / 0})


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_can_mesh(cube):
    mesh = tetcham.tetrahedralize(*cube)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert np.array_equal(pool.apply_async(tetcham.tetrahedralize, cube).get(60).tetrahedra, mesh.tetrahedra)
