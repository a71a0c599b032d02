//! Delimited edge lists, as people and programs write them.

use super::{check, check_by, read, read_with, refusal};

#[test]
fn delimiters_are_found() {
    check(&[
        ("1 2\n2\t3\n  3   1  \n", "1>2 / 2>3 / 3>1"),
        ("1\t2\n2\t\t3\n", "1>2 / 2>3"),
        ("1 2\t0.5\n2 3\t2\n", "1>2:0.5 / 2>3:2"),
        ("a b\r\nb c\rc a", "a>b / b>c / c>a"),
        ("New York\tRome, Italy\nRome, Italy\tSan Jose\n", "New York>Rome, Italy / Rome, Italy>San Jose"),
        ("New York,Rome\nRome,New York\n", "New York>Rome / Rome>New York"),
        ("a, b\nb, c\n", "a>b / b>c"),
        ("a | b\nb | c\n", "a>b / b>c"),
        ("a;b;1,5\nb;c;2,25\n", "a>b:1.5 / b>c:2.25"),
        ("a b 1,5\nb c 2,25\n", "a>b:1.5 / b>c:2.25"),
        ("Li, A;Wu, B\nWu, B;Li, A\n", "Li, A>Wu, B / Wu, B>Li, A"),
        ("a,b,x;y\nb,c,y;z\n", "a>b / b>c"),
        ("Paris,_Texas Rome\nRome Oslo\nOslo Rome\n", "Oslo>Rome / Paris,_Texas>Rome / Rome>Oslo"),
        ("/a,1 /b,2\n/b,2 /a,1\n", "/a,1>/b,2 / /b,2>/a,1"),
        ("sep=:\na:b\n", "a>b"),
        ("a,b,\nb,c,\n,,\n", "a>b / b>c"),
        ("```csv\na,b\n```\n", "a>b"),
    ]);
}

#[test]
fn labels_come_back_as_written() {
    check(&[
        ("7 007\n+7 7\n7.0 x\n", "+7>7 / 7>007 / 7.0>x"),
        (
            "18446744073709551615 18446744073709551616\n0 00\n",
            "0>00 / 18446744073709551615>18446744073709551616",
        ),
        ("# note\nC#\tF#\n%C3%85land\tSweden\n% note\n", "%C3%85land>Sweden / C#>F#"),
        ("%22x%22 a\n%comment here\n", "%22x%22>a"),
        ("\"#rust\",go\n", "#rust>go"),
        ("\"a,\"\"b\"\"\", \"c\"\n", "a,\"b\">c"),
        ("\"say \\\"hi\\\", then\",b\n", "say \"hi\", then>b"),
        ("\"C:\\\",b\n", "C:\\>b"),
        ("\"Weird Al\" Y\t5\" disk\n\"open\tb\n", "\"Weird Al\" Y>5\" disk / \"open>b"),
        ("\"New York\" \"San Jose\"\n", "New York>San Jose"),
        ("from,to,note\na,b,\"one,\r\ntwo\"\n\"b\nb\",c,\n", "a>b / b\nb>c"),
        ("from,to\n\"a,b\nc,d\n", "!line 2...quote"),
        ("from,to\n\"a,b\nc\",d\n", "!line 2...quote"),
        ("from,to\n1.0,2\n2.0,3\n3.0,1\n", "!7.0"),
        ("from,to\n1,2.0\n2,3.0\n", "!7.0"),
    ]);
    let hashtags = read("a\tb\n#rust\t#go\n# a remark\n").unwrap();
    assert!(hashtags.notes.contains("1 row skipped as a comment"), "{}", hashtags.notes);
}

#[test]
fn headers_and_columns_are_found() {
    check(&[
        ("TARGET ,Weight,source\nb,2,a\n", "a>b:2"),
        (",weight,target,source\n0,2.0,b,a\n1,1.0,c,a\n", "a>b:2 / a>c:1"),
        (",0,1\n0,a,b\n1,b,c\n", "a>b / b>c"),
        ("\"from\" \"to\"\n\"1\" \"a\" \"b\"\n\"2\" \"b\" \"c\"\n", "a>b / b>c"),
        ("from to\n1 5 0.5\n2 6 0.25\n", "!line 2...3 cells"),
        ("Source,Target,Destination\na,_blank,b\n", "a>b"),
        ("to_name,to_id,from_id,from_name\nB,2,1,A\n", "1>2"),
        ("source_name,target_id,source_id,target_name\nA,2,1,B\n", "A>B"),
        (":END_ID,:START_ID,:TYPE,weight:float\n2,1,LINKS,3\n", "1>2:3"),
        (":START_ID(User),:END_ID(Film)\n1,1\n", "!id spaces"),
        ("# FromNodeId\tToNodeId\n1\t2\n", "1>2"),
        ("# target, source, year\n1,2,1999\n", "2>1"),
        ("#,Source,Target\n1,a,b\n", "a>b"),
        ("Links from here to there\n\nfrom to\na b\n", "a>b"),
        ("Links, March\n\nfrom,to\na,b\n", "a>b"),
        ("My report,,\n,,\nhero,foe,fights\na,b,2\nb,c,3\n", "a>b:2 / b>c:3"),
        ("My annual report\n\n1 2\n2 3\n", "1>2 / 2>3"),
        ("u v\n1 2\n2 3\n", "1>2 / 2>3"),
        ("protein1 protein2\nTP53 MDM2\n", "TP53>MDM2"),
        ("node1,node2\nnode3,node4\n", "node1>node2 / node3>node4"),
        ("Product,Related product\nTea,Cups\n", "Tea>Cups"),
        ("Page,Links to\nHome,About\n", "Home>About"),
        ("Home page,Shop page\nHelp page,Blog\n", "Help page>Blog / Home page>Shop page"),
        ("/page,/user\n/a,/b\n", "/a>/b / /page>/user"),
        ("user,friend\nann,bob\n", "ann>bob"),
        ("ann,bob\nbob,cy\n", "ann>bob / bob>cy"),
        ("home,about\n/a,/b\n/b,/a\n", "/a>/b / /b>/a"),
        ("url,referrer\n/a,/b\n", "/b>/a"),
        ("id,user1,user2,start,end\n1,a,b,3,4\n2,b,c,4,5\n", "a>b / b>c"),
        ("date,user,friend,n\n1 May,a,b,1\n2 May,b,c,2\n", "!--columns"),
        ("source,weight\na,1\nb,2\n", "!--columns"),
        ("Target,Type,Id\na,Directed,1\nb,Directed,2\n", "!--columns"),
        ("0,a,b\n1,b,c\n", "!--columns 2,3"),
        ("1 -> 2\n1 -> 3\n", "!--columns 1,3"),
        ("(1, 2)\n(2, 3)\n", "!bracket"),
        ("id,label\n1,Ann\n2,Bob\n", "!--columns"),
        ("node,cost\na,1\nb,2\n", "!--columns"),
        ("a\tlikes\tb\nb\tknows\tc\n", "!--columns 1,3"),
        (",a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\n", "!matrix"),
        ("0 1 0 0\n0 0 1 0\n0 0 0 1\n1 0 0 0\n", "!matrix"),
        ("from,to\na,b\n\u{feff}from,to\nb,c\n", "a>b / b>c"),
        ("from,to\na,b\nto,from\nb,c\n", "!line 3...order"),
        ("1,2\nsource,target\n2,3\n", "1>2 / 2>3"),
        ("source a\na target\nsource target\n", "a>target / source>a / source>target"),
        ("parent child\nchild toy\n", "child>toy / parent>child"),
        ("node,visits\na,1\nb,2\n", "!--columns"),
        ("from,to\n", "!no edges"),
        ("", "!no edges"),
    ]);
}

#[test]
fn weights_are_read_or_refused() {
    check(&[
        ("1 2 .5\n1 2 1e1\n2 3 0\n3 1 +2\n", "1>2:10.5 / 3>1:2"),
        ("1 2 3 1082040961\n2 3 1 1082040962\n", "1>2:3 / 2>3:1"),
        ("from,to,year\na,b,1999\n", "a>b"),
        ("from,to,trips\na,b,3\n", "a>b:3"),
        ("from,to,id,Link count\na,b,7,3\n", "a>b:3"),
        ("from,to,weight\na,b,1082040961\n", "a>b:1082040961"),
        ("a b friend\nb c foe\n", "a>b / b>c"),
        ("from;to;weight\na;b;1.234\nb;c;1.234,5\nc;a;1\u{a0}000\n", "a>b:1234 / b>c:1234.5 / c>a:1000"),
        ("from;to;weight\na;b;1,234\n", "a>b:1.234"),
        ("from;to;weight\na;b;1.234\nb;c;950\n", "!line 2...thousands"),
        ("a\tb\t1.200\nb\tc\t950\n", "!line 1...thousands"),
        ("a\tb\t1.200\nb\tc\t7.000\n", "a>b:1.2 / b>c:7"),
        ("a\tb\t1.125\nb\tc\t7\n", "a>b:1.125 / b>c:7"),
        ("from,to,weight\na,b,\"1,234\"\nb,c,0.5\n", "a>b:1234 / b>c:0.5"),
        ("from,to,weight\na,b,\"1,234\"\n", "!line 2...thousands"),
        ("from;to;weight\na;b;1,5\nb;c;2.5\n", "!line 3...decimal mark"),
        ("from,to,weight\na,b,1,5\n", "!line 2...4 cells"),
        (
            "0 1 {'kind': 'a, b', 'weight': np.float64(0.5)}\n1 2 {'x': {'weight': 9}, 'weight': 2}\n",
            "0>1:0.5 / 1>2:2",
        ),
        ("0,1,{'weight': 4, 'c': 1}\n1,2,{'weight': 2}\n", "0>1:4 / 1>2:2"),
        ("a b {}\nb c {'colour': 'red'}\n", "a>b / b>c"),
        ("a b {'weight': 2}\nb c {}\n", "!line 2...missing"),
        ("1,2,20240131\n2,3,20240201\n", "!dates...--unweighted"),
        ("from,to,count\na,b,NA\nb,c,NA\nc,a,3\n", "!line 2...not a number"),
        ("1 2 1\n2 3 -4\n", "!line 2...negative"),
        ("a,b,NaN\nb,c,1\n", "!line 1...finite"),
        ("a,b,1\nb,c,1e999\n", "!line 2...finite"),
        ("a,b,1\nb,c,2\nc,a\n", "!line 3...missing"),
        ("a,b,n/a\nb,c,1\nc,a,2\n", "!line 1...not a number"),
        ("1 2\n2 3\n3 1 5\n", "!line 3...--unweighted"),
        ("1 2 1082040961000\n2 3 1082040962000\n", "!Unix time...--weighted...--unweighted"),
    ]);
}

#[test]
fn bad_rows_are_refused_or_counted() {
    check(&[
        ("1 2\n2 3\n4\n", "!line 3...target is missing"),
        ("a\tb\nb\tc\nc\tsplit\td\n", "!line 3...3 cells"),
        ("a\nb\nc\n", "!line 1...target is missing"),
        ("a,b\n,c\nb,c\n", "!line 2...source is missing"),
        ("a b\nb c\nNew York c\n", "!line 3...3 cells"),
        ("a,b\nb,c\nLi, A,c\n", "!line 3...3 cells"),
        ("from,to,note\na,b,\"x\ny\"\nc\n", "!line 4"),
    ]);
    let graph = read_with("a,b,1\nb\n\"c,d,1\nc,a,x\nb,c,2\nc,d,3\n", |options| options.skip_bad_rows = true)
        .unwrap();
    assert_eq!(graph.listing(), "a>b:1 / b>c:2 / c>d:3");
    assert!(
        graph.notes.contains("3 rows skipped as bad") && graph.notes.contains("line 2"),
        "{}",
        graph.notes
    );
}

#[test]
fn what_comes_late_in_a_long_file_is_noticed() {
    let above = "10\t20\r\n".repeat(300_000);
    let cases = [
        ("\"30\"\t40\n1\t2", "1>2 / 10>20 / 30>40"),
        ("New York\t007\n", "10>20 / New York>007"),
        ("5\t6\n", "10>20 / 5>6"),
        ("3 4\n", "10>20 / 3>4"),
        ("3\t4\t0.5\n", "!line 300001"),
        ("# note\n\n3\n", "!line 300003"),
        ("3\t\0", "!line 300001...NUL"),
    ];
    check_by(&cases, |end| Ok(read(above.clone() + end)?.listing()));
    assert_eq!(read(format!("from,to\n{}a,b\n", "# note\n".repeat(300_000))).unwrap().listing(), "a>b");
}

#[test]
fn options_override_what_is_found() {
    let listing = |text: &str, set: fn(&mut super::ReadOptions)| read_with(text, set).unwrap().listing();
    assert_eq!(listing("1 2\na b\n", |options| options.reverse = true), "2>1 / b>a");
    let mirrored = listing("1 1 2\n1 2 3\na a 4\n", |options| options.directed = Some(false));
    assert_eq!(mirrored, "1>1:2 / 1>2:3 / 2>1:3 / a>a:4");
    assert_eq!(listing("1 2 -1\n2 3 1082040961\n", |options| options.weighted = Some(false)), "1>2 / 2>3");
    assert_eq!(listing("1 2 1082040961\n", |options| options.weighted = Some(true)), "1>2:1082040961");
    assert_eq!(listing("from,to\na,b\n", |options| options.header = Some(false)), "a>b / from>to");
    assert_eq!(listing("cat,dog\na,b\n", |options| options.header = Some(true)), "a>b");
    assert_eq!(listing("a,1:b,2\n", |options| options.delimiter = Some(':')), "a,1>b,2");
    assert_eq!(listing("1 2 3\n", |options| options.columns = vec!["3".into(), "1".into()]), "3>1");
    let named = |options: &mut super::ReadOptions| {
        options.columns = ["Who", "whom", "km"].map(String::from).into();
        options.filters = vec![("Day".into(), "Mon".into()), ("day".into(), "Tue".into())];
    };
    assert_eq!(listing("km,day,whom,who\n1,Mon,b,a\n2,Tue,c,b\n3,Wed,a,c\n", named), "a>b:1 / b>c:2");
    assert!(refusal(read_with("km,day,whom,who\n3,Wed,a,c\n", named)).contains("Wed"));
    assert!(refusal(read_with("from,to\na,b\n", named)).contains("\"from\", \"to\""));
    assert!(refusal(read_with("1 2\n", |options| options.weighted = Some(true))).contains("no weights"));
}

#[test]
fn labels_that_look_alike_stay_apart_and_bring_a_note() {
    let is_noted = |first: &str, second: &str| {
        let graph = read(format!("from,to\n{first},x\nx,{second}\n")).unwrap();
        assert_eq!(graph.nodes.len(), 3);
        graph.notes.contains("are different nodes")
    };
    assert!(is_noted("Cups", "CUPS.") && is_noted("a b", "a\u{a0}b") && is_noted("Thé", "The\u{301}"));
    assert!(is_noted("/tea", "/tea/") && is_noted("Tea", "Ｔｅａ"));
    assert!(!is_noted("Müller", "Möller") && !is_noted("cup", "cups"));
}

#[test]
fn a_first_row_that_may_be_a_header_brings_a_note() {
    assert!(read("hero,foe\na,b\nb,a\n").unwrap().notes.contains("from \"hero\" to \"foe\"; pass --header"));
    assert!(!read("a,b\nb,c\n").unwrap().notes.contains("--header"));
    assert!(read("3 12\n".to_string() + &"1 2\n".repeat(12)).unwrap().notes.contains("--header"));
}
