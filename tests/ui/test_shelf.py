from tcbb.ui.solve import shelf


def test_work_is_for_its_own_browser_and_tab_and_for_the_stated_time():
    now = [0]
    kept = shelf.Shelf(lambda: now[0])
    secret = kept.secret_for("chosen by someone else")
    assert secret != "chosen by someone else"
    kept.put(secret, "one", "first", 1)
    kept.put(secret, "two", "second", 1)
    assert kept.secret_for(secret) == secret
    assert [kept.get(secret, tab) for tab in ("one", "two", None, "three")] == [
        "first",
        "second",
        "second",
        None,
    ]
    assert kept.get(kept.secret_for(None), "one") is None
    now[0] = 60 * shelf.KEEP_MINUTES - 1
    assert kept.get(secret, "one") == "first"
    now[0] += 1
    assert kept.get(secret, "one") is None


def test_a_full_shelf_drops_the_oldest():
    kept = shelf.Shelf()
    for secret in "abc":
        kept.put(secret, "tab", secret, 4_000_000)
    assert [kept.get(secret, "tab") for secret in "abc"] == [None, "b", "c"]
