"""Tables of vehicles and detections, as spreadsheets and loggers save them."""
import json

import pytest
from inputs import LEAST, TABLE, write


@pytest.mark.parametrize("saved", [
    TABLE.encode("utf-8-sig"), TABLE.replace(",", "\t").encode("utf-16"), TABLE.replace("\n", "\r\n"),
    TABLE.replace("id,frame,x,y", " ID , Frame,X,\"Y\""), TABLE.replace("\n", "\n\n,,,\n"),
    "Fahrzeuge, Zürich\n\n".encode("cp1252") + TABLE.encode(), TABLE.replace(",", " "),
    "sep=;\nid;frame;x;y\n8;1;1.200,0;30\n8;2;1.210;35,0\n9;1;5;6\n9;2;7;8\n",
    "y,note,x,frame,id\n8,,7,02,9.0\n35,\"a,\nb\",1.21e3,2.0,08\n30,,1200,1,8\n6,,5,1,9\n",
    TABLE + TABLE, "# id, frame, x, y\n# in metres\n" + TABLE, "# " + TABLE, "frame x y in metres\n\n" + TABLE,
    "Export of id, frame, x, y\n" + TABLE,
], ids=range(14))
def test_csv_as_saved_gives_the_clean_result(dvmt, tmp_path, saved):
    write(tmp_path / "e.yaml", LEAST + "vehicles: {file: v.csv}\n")
    rows = []
    for content in TABLE, saved:
        write(tmp_path / "v.csv", content)
        rows.append(json.loads(dvmt("run", "e.yaml", "--json").stdout))
    assert rows[0]["outcome"] == "solved"
    assert rows[1]["digest"] == rows[0]["digest"]


@pytest.mark.parametrize("table, message", [
    ("id;frame;x;y\n1;1;1.200;5\n", "2:5: '1.200' could be 1.2 or 1200"),
    ("id,frame,x,y\n1,1,2,5,3,5\n", "2:1: this row has more cells than the header"),
    ("id,frame,x,y\n1,0,2,3\n", "2:3: frame must be a whole number from 1"),
    ("id,frame,x,y\n1,1,2\n", "y must be a whole number from -1000000000 to 1000000000, not empty"),
    ("id,frame,x,y\n1,1,2,3\n1,1,2,4\n", "3:1: '1' has another row for frame 1, on line 2"),
    ("id,time,lat,lon\n1,1,2,3\n", "1:1: no column 'frame', 'x', 'y'"),
    ("id,frame,x,y,X\n1,1,2,3,4\n", "1:1: 'x' and 'X' could both be the column 'x'"),
    ("id,frame,x,y,x\n1,1,2,3,4\n", "1:1: columns 3 and 5 are both called 'x'"),
    ('id,frame,x,y,note\n1,1,2,3,"big\n1,2,2,3,\n1,3,2,3,"big\n', "2:9: this quote is never closed"),
    ('id,frame,x,y\n"1,1,2,3\n', "2:1: this quote is never closed"),
    (TABLE + "id,frame,x,y,class\n7,1,2,3,1\n", "6:14: this is a second header, and unlike that on line 1"),
    (b"PK\x03\x04", "1:1: this is a workbook"),
])
def test_a_doubtful_table_is_refused(dvmt, tmp_path, table, message):
    write(tmp_path / "v.csv", table)
    error = dvmt("validate", write(tmp_path / "e.yaml", LEAST + "vehicles: {file: v.csv}"), status=2).stderr
    assert error.startswith("v.csv:") and message in error


def test_doubts_about_a_table_are_warnings(dvmt, tmp_path):
    write(tmp_path / "v.csv", "id,frame,x,y,strenght\nvan,1,1.5,1,5\nVan,2,1,1,5\nVan,2,1,1,5\n")
    warnings = dvmt("validate", write(tmp_path / "e.yaml", LEAST + "vehicles: {file: v.csv}")).stderr
    for doubt in "did you mean 'strength'?", "2:7: warning: places are whole", "two vehicles", "1 repeated row":
        assert doubt in warnings


def test_options_settle_what_a_table_leaves_open(dvmt, tmp_path):
    write(tmp_path / "v.csv", "Wóz;frame;x;y\nŁoś;1;1.200;5\nŁoś;2;200;5\n".encode("cp1250"))
    write(tmp_path / "e.yaml", LEAST + "vehicles: {file: v.csv, decimal: comma, encoding: cp1250, columns: {id: Wóz}}")
    assert "vehicle 'Łoś' moves 1000.0 a frame" in dvmt("validate", "e.yaml").stderr


@pytest.mark.parametrize("table, columns", [
    ("id,frame,x,y\nFähre,1,5,6\nFa\u0308hre,2,7,8\n", "{}"),
    ("FA\u0308HRE,Ｆｒａｍｅ,x,y\nFähre,1,5,6\nFähre,2,7,8\n", "{id: Fähre}"),
    ("_id,id,frame,x,y\na,Fähre,1,5,6\nb,Fähre,2,7,8\n", "{id: id}"),
    (",%,frame,x,y\n0,Fähre,1,5,6\n1,Fähre,2,7,8\n", "{id: '%'}"),
    ("class,frame,x,y\nFähre,1,5,6\nFähre,2,7,8\n", "{id: class}"),
], ids=["decomposed id", "heading's case", "exact name", "no letters", "taken column"])
def test_ids_and_headings_mean_what_they_look_like(dvmt, tmp_path, table, columns):
    write(tmp_path / "v.csv", table)
    write(tmp_path / "e.yaml", LEAST + f"vehicles: {{file: v.csv, columns: {columns}}}")
    done = dvmt("validate", "e.yaml", "--set", "world.max_speed=1")
    assert "1 vehicle\n" in done.stdout and "vehicle 'Fähre' moves 2.8 a frame" in done.stderr
