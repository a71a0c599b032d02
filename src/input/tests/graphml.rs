//! GraphML, and the limits on XML.

use super::{check, check_by, keeping, read, read_files, refusal};
use crate::files::ReadOptions;

fn document(keys: &str, graph: &str) -> String {
    format!(
        "<?xml version='1.0'?>\n<!-- made up -->\n<graphml xmlns='x'>{keys}\n<graph {graph}</graph></graphml>\n"
    )
}

#[test]
fn edges_go_the_way_that_they_or_their_graph_say() {
    let cases = [
        (
            "edgedefault='directed'><edge source='a' target='b'/><edge source='b' target='c' directed='false'/>",
            "a>b / b>c / c>b",
        ),
        ("edgedefault='undirected'><edge source='a &amp; b' target='&#233;' directed='true'/>", "a & b>é"),
        (
            "edgedefault='directed'><node id='a'><data><y:node id='x'/></data><graph edgedefault='undirected'>\
            <edge source='b' target='c'/></graph></node><edge source='a' target='b'/>",
            "a>b / b>c / c>b",
        ),
        (">\n<edge source='a'/>", "!line 5...target is missing"),
        ("><hyperedge/>", "!hyperedge"),
        ("edgedefault='mixed'>", "!mixed"),
        ("><edge source='a' target='b'/></graph><graph>", "!second graph"),
        ("><edge source='a' target='b'></node>", "!damaged"),
    ];
    check_by(&cases, |graph| Ok(read(document("", graph))?.listing()));
    let graph = read(document("", "><node id='alone'/><edge source='a' target='b'/>")).unwrap();
    assert_eq!(graph.nodes.len(), 3);
}

#[test]
fn attributes_are_columns() {
    let keys = "<key id='n' for='node' attr.name='weight'/><key id='k' for='edge' attr.name='kind'><default>x</default></key>\
        <key id='i' for='edge' attr.name='weight' attr.type='long'/><key id='f' for='edge' attr.name='weight'/>";
    let graph = "><edge source='a' target='b'><data key='i'> 2 </data></edge><edge source='b' target='c'/>\
        <edge source='c' target='a'><data key='k'>y</data><data key='f'><![CDATA[0.5]]></data></edge>";
    let text = document(keys, graph);
    let all = read(&text).unwrap();
    assert_eq!(all.listing(), "a>b:2 / b>c:1 / c>a:0.5");
    assert!(all.notes.contains("1 row given a weight of 1"), "{}", all.notes);
    assert_eq!(
        read_files(&[("g", text.as_bytes())], &keeping("kind", "x")).unwrap().listing(),
        "a>b:2 / b>c:1"
    );
    let miles = text.replace("weight", "miles");
    assert_eq!(read(&miles).unwrap().listing(), "a>b / b>c / c>a");
    let asked = ReadOptions {
        columns: ["source", "target", "miles"].map(String::from).into(),
        ..ReadOptions::default()
    };
    assert_eq!(read_files(&[("g", miles.as_bytes())], &asked).unwrap().edges, all.edges);
}

#[test]
fn a_weight_counts_wherever_its_key_is() {
    let key = "<key id='d' for='edge' attr.name='weight'/>";
    let edges = |id: &str| {
        format!(
            "<edge source='a' target='b'/><edge source='b' target='c'><data key='{id}'>0x1.4p+1</data></edge>"
        )
    };
    let many = "<edge source='a' target='b'/>".repeat(80_000);
    check(&[
        (&document("", &format!(">{}", edges("weight"))), "a>b:1 / b>c:2.5"),
        (&document("", &format!(">{key}{}", edges("d"))), "a>b:1 / b>c:2.5"),
        (
            &document("", &format!(">{}", edges("d"))).replace("</graphml>", &format!("{key}</graphml>")),
            "a>b:1 / b>c:2.5",
        ),
        (&document("", &format!(">{many}{}", edges("weight"))), "!\"weight\" is first met below"),
        (&document("", &format!(">{many}{}{key}", edges("d"))), "!\"weight\" is first met below"),
        (&document(key, &format!(">{}", edges("d").replace("0x", "-0x"))), "!negative"),
    ]);
}

#[test]
fn a_nodes_name_leads_to_its_id() {
    let nodes = "><node id='n0'><data key='v'>Tea</data></node><node id='n1'><data key='c'>red</data></node>";
    let keys = "<key id='v' for='node' attr.name='name'/><key id='c' for='node' attr.name='colour'/>";
    let graph = read(document(keys, &format!("{nodes}<edge source='n0' target='n1'/>"))).unwrap();
    assert_eq!(graph.listing(), "n0>n1");
    assert_eq!(graph.redirects, [("Tea".into(), "n0".into())].into());
}

#[test]
fn the_declared_encoding_is_heeded() {
    let text = b"<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph><edge source='\xb3' target='b'/></graph></graphml>";
    assert_eq!(read(text).unwrap().listing(), "ł>b");
}

#[test]
fn every_cut_is_refused() {
    let text = document("", "><edge source='a' target='b'/><edge source='b' target='c'/>");
    for len in text.find("<graph ").unwrap()..text.len() - 1 {
        assert!(refusal(read(&text[..len])).contains("XML"), "{len}");
    }
}

#[test]
fn xml_is_held_to_its_limits() {
    let edge = "<edge source='a' target='b'/>";
    let long = "x".repeat(2 << 20);
    check(&[
        (&document("", &format!("><data>{long}</data>{edge}")), "a>b"),
        (&document("", &format!("><node id='{long}'/>")), "!256 KiB"),
        (&document("", &format!("><!--{long}-->")), "!256 KiB"),
        (&document("", &format!(">{}", "<node id='a'><graph>".repeat(200))), "!256 levels"),
        (&document(&"<key id='k'/>".repeat(2000), ">"), "!128 KiB"),
        (&format!("<!DOCTYPE graphml SYSTEM 'graphml.dtd'><graphml><graph>{edge}</graph></graphml>"), "a>b"),
        ("<!DOCTYPE graphml [<!ENTITY a 'b'>]><graphml/>", "!entities"),
        (&document("", "><edge source='&a;' target='b'/>"), "!damaged"),
    ]);
}
