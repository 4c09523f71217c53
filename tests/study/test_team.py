"""Private stores and the team's shelf."""

from dataclasses import replace

import pytest
from test_store import SMALL

from reliability_core.errors import InputError
from reliability_core.study.files import Watch
from reliability_core.study.team import TeamStore, User


def store_of(home, name):
    return TeamStore.of(home, User(name, name))


def test_no_name_leads_to_another_users_studies_or_out_of_the_folder(tmp_path):
    names = ["planner", "Planner", "../planner", "MINE\\planner", "/", "CON", "ş" * 500]
    stores = {name: store_of(tmp_path, name) for name in names}
    keys = {name: store.save(replace(SMALL, name=name[:200])).key for name, store in stores.items()}
    for name, store in stores.items():
        assert [saved.key for saved in store.recent()] == [keys[name]]
        assert store.folder.resolve().parent.parent == tmp_path / "team" / "users"
    theirs = keys["planner"]
    for key in (theirs, f"team-{theirs}", f"../../{stores['planner'].user.folder_name}/studies/{theirs}", "team-*"):
        with pytest.raises(InputError, match=r"no such study|not on the team shelf"):
            stores["Planner"].load(key)
    stores["Planner"].delete(theirs)
    assert stores["planner"].holds(theirs)


def test_a_published_copy_changes_only_when_its_publisher_says(tmp_path):
    planner, manager = store_of(tmp_path, "planner"), store_of(tmp_path, "manager")
    saved = planner.save(study := replace(SMALL, watch=Watch(folder="/exports")))
    assert manager.recent() == [] and not planner.is_published(saved)
    key = planner.publish(study, saved).key
    saved = planner.save(later := replace(study, name="Later"), saved)
    copy, entry = manager.load(key)
    assert (copy.name, copy.watch, entry.publisher, manager.recent()) == ("Small", None, "planner", [entry])
    assert manager.publish(SMALL, saved).key != key
    assert planner.publish(later, saved).key == key and manager.load(key)[0].name == "Later"
    with pytest.raises(InputError, match="only by the user who published"):
        manager.delete(key)
    planner.delete(key)
    with pytest.raises(InputError, match="withdrawn"):
        manager.load(key)
    assert planner.load(saved.key)[0].watch == study.watch
