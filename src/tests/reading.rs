use crate::arrange::{Arranged, arrange};
use crate::error::{Result, Setting};
use crate::memory::Memory;
use crate::numeric::random::{Purpose, stream};
use crate::read::reader::Reader;
use crate::read::reading::{Decimal, Layout, Reading};
use crate::table::{Column, Content, Table};
use formats::{Shape, Sink};
use rand::{RngExt, seq::IndexedRandom};

/// Reads `bytes`, whose text reaches the reader in pieces of the lengths that `cut` gives.
fn read_cut(bytes: &[u8], reading: &Reading, mut cut: impl FnMut() -> usize) -> Result<Table> {
    let mut reader = Reader::new(reading, Memory::default());
    reader.begin_file("f", bytes.len() as u64)?;
    if let Some(text) = formats::first_text(bytes, None) {
        let (mut rest, mut flow) = (&text[..], reader.begin_text("", text.len() as u64, false));
        while !rest.is_empty() && flow.is_ok() {
            let (piece, later) = rest.split_at(rest.ceil_char_boundary(cut()));
            (rest, flow) = (later, reader.text(piece, piece.len()));
        }
    } else {
        reader.unreadable(formats::read_pipe(&mut &*bytes, &mut Reader::default()).unwrap_err());
    }
    reader.end_file()?;
    match arrange(reader.finish()?, reading.into(), Memory::default())? {
        Arranged::Recording(table) => Ok(table),
        Arranged::Spikes(..) => unreachable!("that takes two tables"),
    }
}

fn read_as(text: impl AsRef<[u8]>, reading: Reading) -> Result<Table> {
    read_cut(text.as_ref(), &reading, || usize::MAX)
}

fn read(text: impl AsRef<[u8]>) -> Result<Table> {
    read_as(text, Reading::default())
}

/// The names and the exact values of the columns of numbers.
fn numbers(table: &Table) -> String {
    let numbers = table.columns.iter().filter(|column| column.content == Content::Numbers);
    numbers.map(|column| format!("{} {:?}\n", column.name, column.values)).collect()
}

const VALUES: [[f64; 3]; 2] = [[0.5, -1.25, 3.0], [10.0, 0.002, 7.5]];

#[track_caller]
fn check(text: impl AsRef<[u8]>, names: [&str; 2]) {
    let table = read(text).unwrap();
    assert!(table.columns.iter().all(|column| column.flaw.is_none()));
    let numbers = table.columns.iter().filter(|column| column.content == Content::Numbers);
    let found: Vec<_> = numbers.map(|column| (&column.name[..], &column.values[..])).collect();
    assert_eq!(found, [(names[0], &VALUES[0][..]), (names[1], &VALUES[1][..])]);
}

#[track_caller]
fn refusal(text: impl AsRef<[u8]>) -> crate::error::Error {
    let flaw = |table: Table| {
        table.columns.into_iter().find_map(|column| column.flaw).expect("no complaint")
    };
    read(text).map_or_else(|error| error, flaw)
}

#[track_caller]
fn check_refused(text: impl AsRef<[u8]>, words: &str) {
    let message = refusal(text).worded(|setting| format!(" <{setting:?}>"));
    assert!(message.contains(words) && !message.contains("--"), "{message}");
}

#[test]
fn an_error_holds_its_place_and_its_remedies_as_data() {
    let error = refusal("u;x\n1;987\n2;1.204\n3;850\n");
    let place = error.place();
    assert_eq!((place.file.as_deref(), place.line), (Some("f"), Some(3)));
    assert_eq!(place.column.as_deref(), Some("x"));
    let settings: Vec<_> = error.remedies().iter().map(|remedy| remedy.setting).collect();
    assert_eq!(settings, [Some(Setting::Decimal), None]);
    assert!(error.to_string().ends_with(". Set the decimal mark, or write all numbers alike."));
    for text in ["u,x\n1,2\n3\n5,6\n", "u,x\n1,2\n3,\"4\n5,6\n7,8", "\n\nmy input x\n1 2\n3 4\n"] {
        assert_eq!(refusal(text).place().line, Some(3), "{text}");
    }
}

#[test]
fn untidy_tables_read_like_their_clean_twin() {
    for text in [
        "u,x\n0.5,10\n-1.25,0.002\n3,7.5\n",
        "\u{feff}\"u\", \"x\",\r\n5.0E-01, 10,\r\n\r\n−1.25, 2e-3,\r\n3, 7.5,\r\n,,\r\n",
        "u;x\r0,5;10\r-1,25;0,002\r3;7,5",
        "u,x\n\"0,5\",10\n\"-1,25\",\"0,002\"\n3,\"7,5\"",
        "u\tx\tlabel\n0.5\t10\trun 1\n-1.25\t0.002\trun 1\n3\t7.5\trun 2\n",
        "# made today\n# u x\n  0.5\u{a0}10\n -1.25\t0.002\n# pause\n 3 7.5 \n",
        "Device 7\nGain,3\n\nu,x,spare,fixed\nV,V,V,V\n0.5,10,nan,1\n-1.25,0.002,NA,1\n3,7.5,,1\n",
        "sep=;\nday;u;x\nMon;0.5;10\nTue;-1.25;0.002\nWed;3;7.5\nTotal;2.25;17.502\n",
        "time u x\n2024-01-02 10:00:00 0.5 1.0D+01\n2024-01-02 10:00:01 -1.25 0.002\n2024-01-02 10:00:02 3 7.5",
        "u,x\n0.5,10\n-1.25,0.002\n3,7.5\n,\nExported by a logger,\n",
        "u;x\n0,5;10\n-1,25;0.002\n3;7.5\n",
        "u,x,remark\n0.5,10,\"ok,\nso far\"\n-1.25,0.002,ok\n3,7.5,ok\n",
        "```csv\nu,x\n0.5,10\n-1.25,0.002\n3,7.5\n```\n",
    ] {
        check(text, ["u", "x"]);
    }
    check("0.5 10\n-1.25 0.002\n3 7.5", ["column 1", "column 2"]);
    check("'=u,'-x\n0.5,10\n-1.25,0.002\n3,7.5", ["=u", "-x"]);
    check("8,9,12\n0.5,10,1.0\n-1.25,0.002,1.0\n3,7.5,1.0", ["8", "9"]);
    check("v,v\n0.5,10\n-1.25,0.002\n3,7.5", ["v", "v (column 2)"]);
    check("in,1550.1\n0.5,10\n-1.25,0.002\n3,7.5", ["in", "1550.1"]);
    check("u (V) x [A]\n0.5 10\n-1.25 0.002\n3 7.5", ["u (V)", "x [A]"]);
    check(b"\xb5V,x\n0.5,10\n-1.25,0.002\n3,7.5", ["µV", "x"]);
    let wide = "\u{feff}ζ\tx\n0.5\t10\n-1.25\t0.002\n3\t7.5".encode_utf16();
    check(wide.clone().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), ["ζ", "x"]);
    check(wide.flat_map(u16::to_be_bytes).collect::<Vec<_>>(), ["ζ", "x"]);
}

#[test]
fn gaps_keep_their_rows() {
    let table = read(b"u,x\n1,2\nNA,3\n4,inf\n5,6").unwrap();
    let gaps = |column: &Column| column.values.iter().map(|x| x.is_nan()).collect::<Vec<_>>();
    assert_eq!(gaps(&table.columns[0]), [false, true, false, false]);
    assert_eq!(gaps(&table.columns[1]), [false, false, true, false]);
    for (text, expected) in [
        ("u,x\n,\n1,2\n,\n\n7,3\n,\n,\n", "u [1.0, NaN, 7.0]\nx [2.0, NaN, 3.0]\n"),
        ("u,x\nNA,NA\n1,2\n7,3", "u [NaN, 1.0, 7.0]\nx [NaN, 2.0, 3.0]\n"),
        // No time passed in this empty row.
        ("t,x\n1,5\n2,3\n,\n3,8\n4,1", "t [1.0, 2.0, 3.0, 4.0]\nx [5.0, 3.0, 8.0, 1.0]\n"),
    ] {
        assert_eq!(numbers(&read(text).unwrap()), expected);
    }
    let single = "u,x\n".to_owned() + &"1,2\n7,3\n".repeat(6) + ",\n4,4\n";
    let double = read(single.replace('\n', "\n,\n")).unwrap();
    assert_eq!((double.rows(), numbers(&double)), (14, numbers(&read(single).unwrap())));
}

#[test]
fn what_cannot_be_read_is_named_with_its_place() {
    check_refused(" \n", "empty");
    check_refused([0, 159, 146, 150, 0, 0, 1, 2], "binary");
    check_refused(b"\xD0\xCF\x11\xE0...", "Save it as CSV, .xlsx");
    check_refused("u,x\n", "no rows of numbers");
    check_refused("1\n2\n3\n", "one column");
    check_refused("u,x\r\n1,2\r\n\r\n3,ERR\r\n5,6\r\n", "Line 4, column “x”: “ERR”");
    check_refused("u,x\nabout 1,2\n3,4\n5,6\n", "Line 2, column “u”");
    check_refused("u,x,a,b,c\n1,２,NA,NA,NA\n3,4,NA,NA,NA\n5,6,NA,NA,NA", "Line 2, column “x”");
    check_refused("u,x\n1,2\n3\n5,6\n", "Line 3 has 1 value");
    check_refused("u,x\n1,2\n3,4,5\n5,6\n", "Line 3 has 3 values");
    check_refused("u,x\n1,2\n3,4\n3,\"4\n5,6\n7,8", "Line 4 opens a quotation");
    check_refused("u;x\n1;987\n2;1,204\n3;850\n", "“1,204” is not a number");
    check_refused("my input x\n1 2\n3 4\n", "Line 1 has 3 names");
    check_refused("u;x\n1;987\n2;1.204\n3;850\n", "mark <Decimal>");
    check_refused("u;x\n0.5;1,987\n0.25;1,204\n0.1;2.5\n0.1;3.5", "mark <Decimal>");
    check_refused("1,2\nu,x\n3,4\n5,6\n", "Line 2, column “column 1”: “u”");
    check_refused("a,".repeat(6000) + "\n" + &"1,".repeat(6000), "the limit is 5,000");
    check_refused("1,".repeat(6000) + "\n" + &"1,".repeat(5000), "Line 2 has 5,000 values");
    check_refused("1,".repeat(6000) + "\n2,3,4,5,6,7,x" + &",1".repeat(5993), "Line 2, column 7");
}

#[test]
fn what_is_too_large_is_refused_before_it_is_read() {
    let mut reader = Reader::default();
    let error = reader.begin_file("f", 5_000_000_000).unwrap_err();
    assert!(error.cause().contains("limit is 4,000 MB"));
    let start = "1,2,3,4,5,6,7,8,9,0\n".repeat(220_000);
    assert!(reader.begin_text("", 3_000_000_000, false).is_ok());
    assert!(reader.text(&start, start.len()).is_err());
    assert!(reader.end_file().unwrap_err().cause().contains("more than the limit"));
    for shape in [[u64::MAX, u64::MAX], [1_000_000, 201], [6000, 6000], [60_000_000, 1]] {
        assert!(reader.begin_array("", Shape { sides: shape.into(), ..Shape::default() }).is_err());
        assert!(reader.end_file().unwrap_err().cause().contains("limit"));
    }
}

#[test]
fn what_is_ambiguous_is_read_as_the_user_settles_it() {
    let check = |text: &str, reading, expected: &str| {
        assert_eq!(numbers(&read_as(text, reading).unwrap()), expected);
    };
    let decimal = |mark| Reading { decimal: Some(mark), ..Reading::default() };
    let header = |line| Reading { header: Some(line), ..Reading::default() };
    let text = "u;x\n1;987\n2;1,204\n";
    check(text, decimal(Decimal::Point), "u [1.0, 2.0]\nx [987.0, 1204.0]\n");
    check(text, decimal(Decimal::Comma), "u [1.0, 2.0]\nx [987.0, 1.204]\n");
    check("9,9\n1550,1551\n1,2\n3,4", header(2), "1550 [1.0, 3.0]\n1551 [2.0, 4.0]\n");
    check("my input x\n1 2\n3 4", header(0), "column 1 [1.0, 3.0]\ncolumn 2 [2.0, 4.0]\n");
    check(&("note\n".repeat(900) + "u,x\n1,2\n3,4"), header(901), "u [1.0, 3.0]\nx [2.0, 4.0]\n");
    let rows = Reading { layout: Some(Layout::Rows), ..Reading::default() };
    check("Run 7\nu,V,1,2,5\nx,V,3,4,6\n", rows, "u [1.0, 2.0, 5.0]\nx [3.0, 4.0, 6.0]\n");
    let stride = Reading { stride: Some(2), ..Reading::default() };
    check("u,x\n1,2\n3,4\n5,6\n7,9\n0,0", stride, "u [3.0, 7.0]\nx [4.0, 9.0]\n");
    assert!(read_as("u,x\n1,2", header(7)).err().unwrap().cause().contains("Line 7 is empty"));
}

/// The expected numbers are those that were written.
#[test]
fn any_mixture_of_untidiness_in_any_pieces_gives_the_numbers_written() {
    for seed in 0..600 {
        let mut random = stream(seed, Purpose::Input);
        let rows =
            *[30, 500, 5100].choose_weighted(&mut random, |&rows| 1.0 / rows as f64).unwrap();
        let names = &["input", "µV", "=1+1", "x4", "é"][..random.random_range(2..=5)];
        let mut value = |row: usize| match random.random_range(0..40) {
            0 if row > 0 && row + 1 < rows => f64::NAN,
            1 => f64::from(random.random_range(-9..9)),
            _ => random.random_range(-1.0..1.0) * 10f64.powi(random.random_range(-8..8)),
        };
        let columns: Vec<(String, Vec<f64>)> = names
            .iter()
            .map(|name| (name.to_string(), (0..rows).map(&mut value).collect()))
            .collect();

        let separator = *[",", ";", "\t", " ", "   ", ", "].choose(&mut random).unwrap();
        let spaced = separator.starts_with(' ');
        let gap =
            *["NA", "nan", "#N/A", ""][..if spaced { 3 } else { 4 }].choose(&mut random).unwrap();
        let [comma, quoted, exponent, turned, preamble, units, trailing, comments] =
            [(); 8].map(|()| random.random_bool(0.3));
        let quoted = quoted && separator != ", ";
        let comma = comma && (quoted || !separator.contains(','));
        let spell = |&x: &f64| match (x.is_nan(), exponent) {
            (true, _) => gap.to_owned(),
            (_, true) => format!("{x:.17E}").replace('.', if comma { "," } else { "." }),
            (_, false) => x.to_string().replace('.', if comma { "," } else { "." }),
        };
        let named = |name: &str| name.replace('=', "'=");
        let mut grid: Vec<Vec<String>> = Vec::new();
        if turned {
            let line = |(name, values): &(String, Vec<f64>)| {
                [named(name)].into_iter().chain(values.iter().map(spell)).collect()
            };
            grid.extend(columns.iter().map(line));
        } else {
            grid.push(names.iter().map(|name| named(name)).collect());
            grid.extend(units.then(|| vec!["[V]".to_owned(); names.len()]));
            grid.extend((0..rows).map(|row| columns.iter().map(|c| spell(&c.1[row])).collect()));
        }
        if quoted && !turned && !spaced && random.random_bool(0.5) {
            grid.iter_mut().for_each(|line| line.push("so far\nso\ngood".into()));
        }
        let mut text = String::from(if preamble { "Logger\nOperator: none\n\n" } else { "" });
        for (index, line) in grid.iter().enumerate() {
            let quote =
                |field: &String| if quoted { format!("\"{field}\"") } else { field.clone() };
            text += &line.iter().map(quote).collect::<Vec<_>>().join(separator);
            text += if trailing { separator } else { "" };
            text += if comments && index % 17 == 16 { "\n# pause\n\n" } else { "\n" };
        }
        let text = text.replace('\n', ["\n", "\r\n", "\r"].choose(&mut random).unwrap());
        let marked = format!("\u{feff}{text}");
        let bytes: Vec<u8> = match random.random_range(0..5) {
            0 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            1 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            2 => text.chars().map(|c| c as u8).collect(),
            3 => marked.into_bytes(),
            _ => text.clone().into_bytes(),
        };
        let most = *[3, 200, 100_000].choose(&mut random).unwrap();
        let table = read_cut(&bytes, &Reading::default(), || random.random_range(1..most));
        let table = table.unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text:.300}"));
        assert!(table.columns.iter().all(|column| column.flaw.is_none()), "seed {seed}");
        let (found, written) = (numbers(&table), numbers(&Table::of_numbers(columns)));
        assert!(found == written, "seed {seed}:\n{text:.300}\n{found:.300}");
    }
}

/// Tables that are long enough to have a panel, blocks or spikes in them.
#[test]
fn no_damage_to_an_instruments_table_makes_the_reader_panic() {
    let rows = |form: &dyn Fn(usize) -> String| (0..60).map(form).collect::<String>();
    let plain = rows(&|k| format!("{k},{},{}\n", k * k % 17, k * 7 % 11));
    let texts = [
        format!("Log,1\nX,A,B,Start\nSequence,Volt,Volt,0\n{plain}Log,2\nX,A,B,Start\n{plain}"),
        rows(&|k| format!("{},,{k},{}\n", ["Source,CH1", "Scale,5"].get(k).unwrap_or(&","), k % 7)),
        format!("% t (s)  T (K), P: 1 T (K), P: 2\n{}", plain.replace(',', " ")),
        rows(&|k| format!("{},A{}\n", k * k, k % 3)),
    ];
    let (mut random, mut tables) = (stream(10, Purpose::Input), 0);
    let runs = std::env::var("FUZZ_RUNS").map_or(4000, |runs| runs.parse().unwrap());
    for text in texts.iter().cycle().take(runs) {
        let mut text = text.clone();
        for _ in 0..random.random_range(1..4) {
            let reach = text.len().min(*[60, 9999].choose(&mut random).unwrap());
            let at = random.random_range(0..reach);
            let end = (at + random.random_range(0..6)).min(text.len());
            text.replace_range(
                at..end,
                [",", "\n", "", "#", "x", " ", "1e99", ",,", "{", "\""]
                    .choose(&mut random)
                    .unwrap(),
            );
        }
        let nodes = random.random_bool(0.1).then_some(2);
        tables += usize::from(read_as(&text, Reading { nodes, ..Reading::default() }).is_ok());
    }
    assert!(tables > runs / 10);
}

#[test]
fn no_jumble_of_fragments_makes_the_reader_panic() {
    let fragments = [
        "1",
        "0,5",
        "2.5",
        ",",
        ",",
        ";",
        "\t",
        " ",
        "\n",
        "\n",
        "\r",
        "\"",
        "#",
        "é",
        "x",
        "nan",
        "(",
        "%",
        "t",
        "1:2",
        "1,204",
        "987",
        "'=",
        "\u{feff}",
        "1,2,3,4,5,6,7,8,9",
        "0 1 2",
        "\n# Columns: {a b} c\n",
        "s,V\n",
        "\nx,y\n1,2\n",
    ];
    let (mut random, mut tables) = (stream(9, Purpose::Input), 0);
    for _ in 0..std::env::var("FUZZ_RUNS").map_or(20_000, |runs| runs.parse().unwrap()) {
        let text: String = (0..random.random_range(0..40))
            .map(|_| *fragments.choose(&mut random).unwrap())
            .collect();
        let mut often = |odds| random.random_bool(odds);
        let reading = Reading {
            header: often(0.1).then_some(text.len() as u32 % 4),
            decimal: often(0.1).then_some([Decimal::Point, Decimal::Comma][text.len() % 2]),
            layout: often(0.2).then_some([Layout::Rows, Layout::Columns][text.len() % 2]),
            ..Reading::default()
        };
        if let Ok(table) = read_cut(text.as_bytes(), &reading, || random.random_range(1..50)) {
            assert!(table.columns.iter().all(|column| column.values.len() == table.rows()));
            tables += 1;
        }
    }
    assert!(tables > 1000);
}
