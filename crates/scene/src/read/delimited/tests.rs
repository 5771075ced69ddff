//! The fast ways to read a table, against reading it a line at a time on one thread.

use std::cell::Cell;
use std::fmt::Write;
use std::io::{self, BufReader, Read};

use fastrand::Rng;

use super::{Original, Recorder, Stream, read_in_blocks};
use crate::Settings;
use crate::mapping::Made;
use crate::table::Place;

thread_local! {
    /// The number of parts that this thread has taken over.
    pub(super) static TAKEN_OVER: Cell<u32> = const { Cell::new(0) };
    /// The number of rows that this thread has read in the lookahead.
    pub(super) static ORDINARY: Cell<u32> = const { Cell::new(0) };
}

/// Returns a table with every kind of row that depends on those before it, each at its own rate.
fn random_table(rng: &mut Rng) -> Vec<u8> {
    let rates = [(); 10].map(|()| rng.choice([0, 0, 0, 2, 10, 200]).unwrap());
    let (separator, end) = (
        rng.choice([",", ";", "\t", " "]).unwrap(),
        rng.choice(["\n", "\n", "\r\n", "\r", "\r\r\n"]).unwrap(),
    );
    let header = rng.choice([
        "label x y rx ry angle Area t fill stroke_dash",
        "Label X Y Major Minor Angle Area t fill stroke_dash",
    ]);
    let mut text = header.unwrap().replace(' ', separator) + end;
    // Numbers are whole up to some row, and have a decimal mark from there on.
    let (first_fraction, mark) =
        (rng.u32(..400), if separator != "," && rng.bool() { "," } else { "." });
    let decimals = rng.choice([1, 3]).unwrap();
    for row in 0..rng.u32(..600) {
        let [skipped, summary, empty, comment, quoted, broken, foreign, bad, mixed, stray] =
            rates.map(|rate| rng.u32(..1000) < rate);
        let mut fields: Vec<_> = (0..7)
            .map(|_| match row < first_fraction {
                true => rng.u32(1..990).to_string(),
                false => format!("{:.decimals$}", 1.0 + 900.0 * rng.f64()).replace('.', mark),
            })
            .collect();
        fields.extend([(row / 40 + rng.u32(..2)).to_string(), "red".to_owned(), "4".to_owned()]);
        fields[0] = format!("cell{}", rng.u32(..20));
        for (applies, column, field) in [
            (skipped, rng.choice([2, 7]).unwrap(), "NaN"),
            (summary, 0, rng.choice(["Mean", "Max"]).unwrap()),
            (quoted, 0, "\"two\n\n1,2,3,4,5,6,7,8,red,4\r\nlines \"\" é\""),
            (broken && rng.u8(..8) == 0, 0, "\"open"),
            (stray, 0, "5\""),
            (foreign, 9, "dotted"),
            (bad && rng.u8(..8) == 0, 3, "-1"),
            (mixed && rng.u8(..8) == 0, 1, "\"0,5\""),
        ] {
            if applies {
                fields[column] = field.to_owned();
            }
        }
        let extra =
            [(empty, ""), (comment, "# a \" note")].into_iter().filter(|(applies, _)| *applies);
        extra.for_each(|(_, line)| write!(text, "{line}{end}").unwrap());
        write!(text, "{}{end}", fields.join(separator)).unwrap();
    }
    let mut bytes = text.into_bytes();
    bytes.truncate(bytes.len() - rng.usize(..2));
    bytes
}

/// Input that fails if it is read.
struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("the disk failed"))
    }
}

/// Returns all that reading gives, as text.
fn outcome(bytes: &[u8], fails: bool, settings: &Settings, sizes: [usize; 2]) -> String {
    let [buffer_bytes, block_bytes] = sizes;
    let input = bytes.chain(Broken.take(fails.into()));
    let dataset = match read_in_blocks(
        Recorder::new(BufReader::with_capacity(buffer_bytes, input), settings.keep_cells, None),
        settings,
        block_bytes,
    ) {
        Ok(dataset) => dataset,
        Err(fault) => return fault.in_file("table").to_string(),
    };
    describe(&dataset)
}

/// Returns all that reading frame by frame gives, as text.
fn streamed(bytes: &[u8], settings: &Settings, buffer_bytes: usize) -> String {
    let mut text = String::new();
    let ended = Stream::open(BufReader::with_capacity(buffer_bytes, bytes), settings).and_then(
        |mut stream| {
            while let Some((frame, _)) = stream.next_frame()? {
                text += &describe(&frame);
            }
            Ok(())
        },
    );
    text.extend(ended.err().map(|fault| fault.in_file("table").to_string()));
    text
}

fn cells_of((dataset, origin): &Made, at: usize) -> Option<Vec<String>> {
    let (place, mut found) =
        (Place { row: dataset.number(at) as usize - 1, line: dataset.line(at) }, None);
    let _ = origin.as_ref()?.table.store.texts(&[place], &mut |cells| {
        found = Some(cells);
        Ok(())
    });
    found
}

fn describe(made @ (dataset, _): &Made) -> String {
    let rows = (0..dataset.shapes.len())
        .map(|at| (dataset.centre(at), dataset.line(at), dataset.number(at)));
    let rows = rows.zip((0..).map(|at| if at % 16 == 0 { cells_of(made, at) } else { None }));
    let frames = dataset.frames.iter().map(|frame| (&frame.value, &frame.rows));
    let lists =
        (rows.collect::<Vec<_>>(), frames.collect::<Vec<_>>(), &dataset.shapes, &dataset.finishes);
    format!("{:?}", (&dataset.notices, &dataset.scale, dataset.bounds, dataset.largest, lists))
}

#[test]
fn blocks_give_the_rows_notices_errors_and_lines_of_one_thread() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    pool.install(|| {
        let mut errors = 0;
        for seed in 0..1000 {
            let rng = &mut Rng::with_seed(seed);
            let (bytes, fails) = (random_table(rng), rng.u8(..10) == 0);
            let mut settings = Settings {
                play: rng.bool().then(|| "t".to_owned()),
                color_by: rng
                    .choice([None, Some("label"), Some("Area")])
                    .unwrap()
                    .map(str::to_owned),
                keep_cells: seed % 4 == 0,
                strict: rng.u8(..8) == 0,
                ..Settings::default()
            };
            let in_blocks = outcome(&bytes, fails, &settings, [100, rng.usize(1..1500)]);
            settings.single_thread = true;
            assert_eq!(in_blocks, outcome(&bytes, fails, &settings, [100, 1]), "seed {seed}");
            errors += u32::from(in_blocks.starts_with("table"));
        }
        assert!(
            (100..700).contains(&errors) && TAKEN_OVER.get() > 5000,
            "{errors}, {}",
            TAKEN_OVER.get()
        );
    });
}

#[test]
fn the_lookahead_gives_the_rows_notices_errors_and_lines_of_single_lines() {
    let (mut errors, mut ordinary) = (0, [0; 2]);
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let (mut bytes, fails) = (random_table(rng), rng.u8(..10) == 0);
        // The labels of some rows get every form that a first field can have, and other line ends.
        let labels: [&[u8]; 12] = [
            b"\xb5m",
            "µm".as_bytes(),
            b"\"a \"\" b\"",
            b"\"\"",
            b"#",
            b" # ",
            b"\x1a\n",
            b",,\n",
            b" \t\r\n",
            b"\r",
            b"\"Sum\"\n",
            &[b'w'; 150],
        ];
        for _ in 0..rng.u32(..12) {
            let ends: Vec<_> = memchr::memchr_iter(b'\n', &bytes).collect();
            let Some(&end) = rng.choice(&ends) else { break };
            let label = rng.choice(labels).unwrap();
            let is_replaced = !matches!(label, [.., b'\n' | b'\r']);
            let old =
                bytes[end + 1..].iter().take_while(|b| is_replaced && b.is_ascii_alphanumeric());
            bytes.splice(end + 1..end + 1 + old.count(), label.iter().copied());
        }
        let settings = Settings {
            play: rng.bool().then(|| "t".to_owned()),
            color_by: rng.bool().then(|| "label".to_owned()),
            single_thread: true,
            ..Settings::default()
        };
        // A buffer of one byte never has a line to look ahead at.
        ORDINARY.set(0);
        let by_line = outcome(&bytes, fails, &settings, [1, 1]);
        let frames_by_line = streamed(&bytes, &settings, 1);
        assert_eq!(ORDINARY.get(), 0);
        let buffer_bytes = rng.choice([200, 1000, 1 << 16]).unwrap();
        assert_eq!(outcome(&bytes, fails, &settings, [buffer_bytes, 1]), by_line, "seed {seed}");
        ordinary[0] += ORDINARY.take();
        assert_eq!(streamed(&bytes, &settings, buffer_bytes), frames_by_line, "seed {seed}");
        ordinary[1] += ORDINARY.take();
        errors += u32::from(by_line.starts_with("table"));
    }
    assert!((60..450).contains(&errors), "{errors}");
    assert!(ordinary.iter().all(|&rows| rows > 20_000), "{ordinary:?}");
}

/// Returns a table in which each row's label says what its x is, with lines of every kind between
/// the rows.
fn labelled_table(rng: &mut Rng) -> String {
    let mut text = "a title\nt,x,y,r,label\n".to_owned();
    for row in 0..rng.u32(1..400) {
        let end = rng.choice(["\n", "\r\n", "\r"]).unwrap();
        let label = if rng.u8(..9) == 0 { format!("\"{row},\nmore\"") } else { row.to_string() };
        let before = rng
            .choice(["", "", "", "# a note\n", "0,NaN,1,1,skipped\r\n"])
            .unwrap()
            .replace("0,", &format!("{},", row / 50));
        write!(text, "{before}{},{row},0,1,{label}{end}", row / 50).unwrap();
    }
    text.trim_end().to_owned() + rng.choice(["", "\n"]).unwrap()
}

#[track_caller]
fn assert_each_row_has_its_label(made @ (dataset, _): &Made) {
    for (at, shape) in dataset.shapes.iter().enumerate() {
        assert_eq!(cells_of(made, at).unwrap()[4].split(',').next(), Some(&*shape.x.to_string()));
    }
}

#[test]
fn every_row_is_found_again_in_memory_in_its_file_in_a_copy_and_in_a_pipe() {
    let settings = Settings { keep_cells: true, ..Settings::default() };
    let file = tempfile::NamedTempFile::new().unwrap();
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let text = labelled_table(rng);
        std::fs::write(&file, [rng.choice(["", "\u{feff}"]).unwrap(), &text].concat()).unwrap();
        for original in [None, Some(Original::open(file.path(), &text.as_bytes()[..9]).unwrap())] {
            let is_in_file = original.is_some() && text.len() > 3000;
            let input = Recorder::new(
                BufReader::with_capacity(rng.usize(1..99), text.as_bytes()),
                true,
                original,
            );
            let dataset = read_in_blocks(input, &settings, rng.usize(1..900)).ok().unwrap();
            assert_each_row_has_its_label(&dataset);
            if is_in_file {
                // A file that has changed would give other rows' cells.
                std::fs::write(&file, text.replace("title", "longer\ntitle")).unwrap();
                assert_eq!(cells_of(&dataset, 0), None);
            }
        }
        let played = Settings { play: Some("t".into()), ..settings.clone() };
        let mut stream =
            Stream::open(BufReader::with_capacity(rng.usize(1..9), text.as_bytes()), &played)
                .ok()
                .unwrap();
        while let Some((frame, _)) = stream.next_frame().ok().unwrap() {
            assert_each_row_has_its_label(&frame);
        }
    }
}
