"""A real server for a team: behind a proxy, and with an identity provider."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from browser import Visitor, server
from team import HEADER, free_port, identity_provider, proxy, sent_to

from reliability_core.intake.reading.tables import Source
from reliability_core.study.files import Study
from reliability_core.study.team import TeamStore, User

pytestmark = pytest.mark.slow


def log_of(asset):
    return "asset,age,event\n" + "".join(f"{asset},{age},failure\n" for age in (1, 3, 4, 9))


def saved_for(home, name):
    study = Study(f"Of{name}", (Source("log.csv", log_of(f"Truck{name}").encode()),))
    store = TeamStore.of(home, User(f"header {name}", name))
    return store, study, store.save(study)


def test_ten_users_at_once_list_and_open_only_their_own(tmp_path):
    names, port = [f"user{i}" for i in range(10)], free_port()
    keys = [saved_for(tmp_path, name)[2].key for name in names]

    def visit(i):
        headers = {"Cookie": f"who={names[i]}", HEADER: names[i - 1]}
        return [sent_to(front, headers, *place) for place in (("", ""), ("upload", keys[i]), ("upload", keys[i - 1]))]

    with server(tmp_path, "--user-header", HEADER, port=port) as direct, proxy(port) as front:
        with ThreadPoolExecutor(10) as pool:
            visits = list(pool.map(visit, range(10)))
        for name, (listing, own, other) in zip(names, visits, strict=True):
            assert f"Of{name}" in listing and f"Truck{name}" in own and "no such study" in other
            assert {one for one in names if one in listing + own + other} == {name}
        store, study, saved = saved_for(tmp_path, "user0")
        on_shelf = store.publish(study, saved).key
        assert "Truckuser0" in sent_to(front, {"Cookie": "who=user1"}, "upload", on_shelf)
        for address, headers in ((front, {HEADER: "user0"}), (direct, [(HEADER, "user0"), (HEADER, "user1")])):
            seen = sent_to(address, headers, study=keys[0]) + sent_to(address, headers, study=on_shelf)
            assert "keeps no studies" in seen and "user0" not in seen


def test_a_header_is_not_trusted_without_the_flag(tmp_path):
    key = saved_for(tmp_path, "user0")[2].key
    with server(tmp_path, "--shared") as address:
        seen = sent_to(address, {HEADER: "user0", "X-Forwarded-User": "user0"}, study=key)
    assert "keeps no studies" in seen and "user0" not in seen


def test_a_reload_and_a_restart_lose_nothing_and_a_manager_reads_what_is_published(chromium, tmp_path):
    (export := tmp_path / "Pit trucks.csv").write_text(log_of("A"))
    port = free_port()
    with proxy(port) as front:
        planner, manager = Visitor(chromium, front), Visitor(chromium, front)
        for visitor, name in ((planner, "planner"), (manager, "manager")):
            visitor.context.add_cookies([{"name": "who", "value": name, "url": front}])
        with server(tmp_path, "--user-header", HEADER, port=port):
            link = planner.open("upload").upload(export).page.url.rpartition("/")[2]
            assert "4 failures" in planner.open(link).text
            planner.go("Plan and report").fill("Name of the study", "For Monday").press("Publish to the team shelf")
        with server(tmp_path, "--user-header", HEADER, port=port):
            assert "4 failures" in planner.open(link).text and "For Monday" in planner.page.inner_text("body")
            assert "published by planner" in manager.open().text and "Withdraw" not in manager.text
            shelf_link = manager.press("Open").go("Upload and clean").page.url.rpartition("/")[2]
            assert "Read-only. Published by planner" in manager.open(shelf_link).text
            assert "nothing was changed" in manager.press("Review the reading").text
            assert "Read-only" not in manager.press("Make my own copy").text and "4 failures" in manager.text
        planner.context.close()
        manager.context.close()


def test_oidc_keeps_studies_by_subject_over_a_restart_and_hides_them_at_sign_out(chromium, tmp_path):
    def sign_in(subject):
        visitor.page.get_by_role("button", name="Sign in").click()
        visitor.page.get_by_role("link", name=subject).click()
        visitor.page.get_by_text("Signed in as Planner").wait_for()
        return visitor.settle()

    (export := tmp_path / "Pit trucks.csv").write_text(log_of("A"))
    port, file = free_port(), tmp_path / "sign in.toml"
    with identity_provider() as issuer:
        file.write_text(
            f'[auth]\nredirect_uri = "http://127.0.0.1:{port}/oauth2callback"\ncookie_secret = "{"x" * 32}"\n'
            f'client_id = "minerel"\nclient_secret = "secret"\nserver_metadata_url = "{issuer}/metadata"\n'
        )
        with server(tmp_path, "--sign-in", file, port=port, NO_PROXY="127.0.0.1") as address:
            visitor = Visitor(chromium, address).open()
            assert "keeps no studies" in visitor.text
            link = sign_in("first").go("Upload and clean").upload(export).page.url.rpartition("/")[2]
        with server(tmp_path, "--sign-in", file, port=port, NO_PROXY="127.0.0.1"):
            assert "4 failures" in visitor.open(link).text
            visitor.page.get_by_role("button", name="Sign out").click()
            visitor.page.get_by_text("keeps no studies").wait_for()
            assert "Pit trucks" not in sign_in("second").text and "no such study" in visitor.open(link).text
        visitor.context.close()
