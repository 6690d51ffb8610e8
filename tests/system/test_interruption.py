import signal
import threading

import pytest

from floorshift.system import interruption
from floorshift.system.interruption import finishing, listening

REQUESTS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@pytest.mark.parametrize("number", REQUESTS)
def test_the_first_request_asks_the_second_insists_and_the_handler_is_put_back(number, monkeypatch):
    monkeypatch.setattr(interruption, "_ECHO", 0)
    before, halt = signal.getsignal(number), threading.Event()
    with listening(halt) as listener:
        signal.raise_signal(number)
        assert (halt.is_set(), listener.heard) == (True, number)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(number)
    assert signal.getsignal(number) == before


def test_a_signal_that_comes_again_for_the_whole_group_does_not_insist(monkeypatch):
    monkeypatch.setattr(interruption, "_ECHO", 3600)
    with listening() as listener:
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGTERM)
        signal.raise_signal(signal.SIGTERM)
    assert listener.heard == signal.SIGTERM


@pytest.mark.parametrize("handler", [signal.SIG_IGN, lambda *_: None])
def test_a_signal_that_the_program_ignores_or_handles_is_left_to_it(handler):
    before, halt = signal.signal(signal.SIGTERM, handler), threading.Event()
    try:
        with listening(halt):
            signal.raise_signal(signal.SIGTERM)
    finally:
        signal.signal(signal.SIGTERM, before)
    assert not halt.is_set()


def test_a_held_request_halts_a_search_within_and_is_raised_only_by_the_outermost_block():
    halt, done = threading.Event(), []

    def work():
        with finishing():
            with finishing():
                signal.raise_signal(signal.SIGINT)
                with listening(halt):
                    done.append(halt.is_set())
            done.append("all")

    with pytest.raises(KeyboardInterrupt):
        work()
    assert done == [True, "all"]
