import pytest
from support.polygons import borders, drawn

from cothrom import InputError, build_dataset


def test_links_by_id_by_name_and_from_a_table(tmp_path):
    (tmp_path / "links.csv").write_text("Crossings\n\nunit_a,unit_b,kind\nTown C,b,Ferry\n")
    links = [("A", "town b", "bridge"), tmp_path / "links.csv", ("C", "B")]
    dataset = build_dataset(drawn("A.B.C"), links=links)
    assert dataset.edges.rows() == [(0, 1, 0, "bridge"), (1, 2, 0, "ferry")]
    assert dataset.notes == ("Joined by declared links: Town A and Town B, Town B and Town C.",)


def test_corner_contact_is_an_option():
    frame = drawn("AB CD")
    assert set(borders(build_dataset(frame))) == {"AB", "AC", "BD", "CD"}
    assert len(borders(build_dataset(frame, corner_contact=True))) == 6
    assert build_dataset(frame, links=[("A", "D")]).corners.rows() == [(1, 2)]


def test_a_short_border_becomes_a_corner():
    dataset = build_dataset(drawn("AAA BBC BBC"), min_border=2000)
    assert borders(dataset) == {"AB": 2000, "BC": 2000}
    assert dataset.corners.rows() == [(0, 2)]


def test_an_island_of_the_bundled_dataset_is_linked_elsewhere(ireland):
    dataset = build_dataset(
        remove_links=[("Inishmore", "2ae19629-23a5-13a3-e055-000000000001")],
        links=[("Inishmore", "Killilagh")],
    )
    (new,) = dataset.edges.join(ireland.edges, on=["a", "b"], how="anti").rows()
    assert {dataset.units["county"][row] for row in new[:2]} == {"Clare", "Galway"}
    assert dataset.edges.height == 9450
    assert dataset.faces.equals(ireland.faces)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"links": [("A", "Atlantis")]}, "'Atlantis' is not"),
        ({"links": [("A", "Town A")]}, "both ends are Town A"),
        ({"links": [("A", "C", "border")]}, "cannot be a border"),
        ({"links": [("A",)]}, "is not a link"),
        ({"remove_links": [("A", "C")]}, r"Town A \(A\) and Town C \(C\) are not adjacent"),
    ],
)
def test_bad_links(options, message):
    with pytest.raises(InputError, match=message):
        build_dataset(drawn("ABC"), **options)
