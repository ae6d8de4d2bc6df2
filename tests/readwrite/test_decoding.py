from nx_pigas import read_graph
from reading import notes


def test_encodings(file):
    text = "source,target\nŁódź,Plzeň\n"
    assert "Windows-1252" in notes(read_graph(path := file("a.csv", text.encode("cp1250"))))
    assert list(read_graph(path, encoding="cp1250")) == ["Łódź", "Plzeň"]
    xml = '<?xml version="1.0" encoding="Shift_JIS"?><graphml><graph><node id="東京"/></graph></graphml>'
    assert list(read_graph(file("a.graphml", xml.encode("shift_jis")))) == ["東京"]
