from functools import cache


def forget(monkeypatch, module, *names):
    """Give these cached functions an empty cache for one test, so that a patch reaches them."""
    for name in names:
        monkeypatch.setattr(module, name, cache(getattr(module, name).__wrapped__))
