//! Putting the values of a played column in order, whether they are numbers, dates or text.
//!
//! A *reading* gives every value a key. The readings of the first kind that fits all values
//! compete. Tables are mostly written in order, so a reading under which the values ascend wins.

use chrono::{Datelike, NaiveDate, NaiveTime, Timelike};

use crate::Decimal;
use crate::table::{Category, Marks};
use crate::text::{parse_with, peek_number};

/// The seconds in each unit of time that may follow a number.
const UNITS: [(&[&str], f64); 7] = [
    (&["ns"], 1e-9),
    (&["us", "µs", "μs"], 1e-6),
    (&["ms", "msec"], 1e-3),
    (&["s", "sec", "second", "seconds"], 1.0),
    (&["min", "minute", "minutes"], 60.0),
    (&["h", "hr", "hour", "hours"], 3600.0),
    (&["d", "day", "days"], 86_400.0),
];
const CLEAR_DATES: [&str; 9] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%d %B %Y",
    "%d-%B-%Y",
    "%d-%B-%y",
    "%B %d, %Y",
    "%B %d %Y",
    "%Y:%m:%d",
];
const DAY_FIRST: [&str; 6] =
    ["%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y", "%d/%m/%y", "%d.%m.%y", "%d-%m-%y"];
const MONTH_FIRST: [&str; 4] = ["%m/%d/%Y", "%m-%d-%Y", "%m/%d/%y", "%m-%d-%y"];
const TIMES: [&str; 4] = ["%I:%M:%S%.f %p", "%I:%M %p", "%H:%M:%S%.f", "%H:%M"];

/// Numbers come first, and sort by their value and then by the digits that a double has no room
/// for.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Number(Category, i128),
    /// Nanoseconds since the start of the calendar, or of the day.
    Instant(i128),
    /// Runs of digits and of other characters, each after a rank that sorts a longer number after a
    /// shorter one.
    Text(Vec<(usize, String)>),
}

/// The order of some values.
pub(crate) struct Order {
    /// The frame of each value, counted from 0. Values that mean the same share one.
    pub(crate) ranks: Vec<u32>,
    /// What each frame shows as its value.
    pub(crate) values: Vec<Category>,
    /// How the values were read, if another reading gives another order.
    pub(crate) doubt: Option<&'static str>,
}

type Reading = (&'static str, Vec<Key>);

impl Order {
    /// Orders `texts`, which are given as they first appeared.
    pub(crate) fn of(texts: &[&str], marks: &Marks) -> Self {
        let all = |name, key: &dyn Fn(&str) -> Option<Key>| {
            Some((name, texts.iter().map(|text| key(text)).collect::<Option<_>>()?))
        };
        let mut points = all("numbers with a decimal point", &|text| number(text, Decimal::Point));
        let mut commas = all("numbers with a decimal comma", &|text| number(text, Decimal::Comma));
        let has_comma = texts.iter().any(|text| text.contains(','));
        match marks.certain.or((!marks.may_have_commas && !has_comma).then_some(Decimal::Point)) {
            Some(Decimal::Point) if points.is_some() => commas = None,
            Some(Decimal::Comma) if commas.is_some() => points = None,
            _ => {}
        }
        // If nothing else decides, the mark that the values have is decimal.
        let mut readings: Vec<Reading> =
            if has_comma { [commas, points] } else { [points, commas] }
                .into_iter()
                .flatten()
                .collect();
        if readings.is_empty() {
            readings.extend(all("dates with the day first", &|text| instant(text, &DAY_FIRST)));
            readings.extend(all("dates with the month first", &|text| instant(text, &MONTH_FIRST)));
        }
        let is_text = readings.is_empty();
        if is_text {
            let key = |text: &str, fractions| {
                peek_number(text).map_or_else(
                    || pieces(text, fractions),
                    |number| Key::Number(Category::new("", Some(number)), 0),
                )
            };
            readings.extend(all("text with decimal fractions", &|text| Some(key(text, true))));
            readings.extend(all("text with whole numbers", &|text| Some(key(text, false))));
        }

        let chosen = readings.iter().position(|(_, keys)| keys.is_sorted()).unwrap_or(0);
        let ranks: Vec<_> = readings.iter().map(|(_, keys)| rank(keys)).collect();
        let (name, keys) = &readings[chosen];
        let mut doubt = ranks.iter().any(|other| *other != ranks[chosen]).then_some(*name);
        // Words such as the names of months have an order that the alphabet does not know.
        let letters = |text: &&str| text.chars().filter(|c| c.is_alphabetic()).collect::<String>();
        if is_text
            && !keys.is_sorted()
            && texts.windows(2).any(|two| letters(&two[0]) != letters(&two[1]))
        {
            doubt = Some("text in alphabetical order");
        }
        let ranks = ranks[chosen].clone();
        let mut values =
            vec![Category::Number(0.0); ranks.iter().max().map_or(0, |&last| last as usize + 1)];
        for ((text, key), &rank) in texts.iter().zip(keys).zip(&ranks).rev() {
            values[rank as usize] = match key {
                Key::Number(value, 0) if text.ends_with(|c: char| c.is_ascii_digit()) => {
                    value.clone()
                }
                _ => Category::Text((*text).to_owned()),
            };
        }
        Self { ranks, values, doubt }
    }
}

/// Returns for each key the number of distinct keys below it.
fn rank(keys: &[Key]) -> Vec<u32> {
    let (mut sorted, mut ranks): (Vec<_>, _) = ((0..keys.len()).collect(), vec![0; keys.len()]);
    sorted.sort_by_key(|&at| &keys[at]);
    for (rank, equal) in (0..).zip(sorted.chunk_by(|&a, &b| keys[a] == keys[b])) {
        equal.iter().for_each(|&at| ranks[at] = rank);
    }
    ranks
}

/// Reads a number, which may have a unit of time or a percent sign.
fn number(text: &str, mark: Decimal) -> Option<Key> {
    let bare = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '%');
    let factor = match &text[bare.len()..] {
        "" | "%" => 1.0,
        unit => UNITS.iter().find(|(names, _)| names.contains(&unit))?.1,
    };
    let mut plain = String::new();
    let value =
        factor * parse_with(bare.trim_end(), mark, &mut plain).filter(|value| value.is_finite())?;
    // A double cannot tell the nanoseconds of a time stamp apart, so long numbers keep their
    // digits.
    let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
    let is_long = value.abs() >= 1e6 && whole.len() + fraction.trim_end_matches('0').len() > 15;
    let digits = is_long.then(|| format!("{whole}{fraction:0<9.9}").parse().ok()).flatten();
    Some(Key::Number(Category::new("", Some(value)), digits.unwrap_or(0)))
}

/// Reads a date, a time of day, or both, with or without an offset from UTC.
fn instant(text: &str, ambiguous: &[&str]) -> Option<Key> {
    let date = CLEAR_DATES.iter().chain(ambiguous).find_map(|format| {
        // `%Y` also takes the two digits of a day.
        let (date, rest) = NaiveDate::parse_and_remainder(text, format).ok()?;
        (date.year() >= 1000 && !rest.starts_with(|c: char| c.is_ascii_digit()))
            .then_some((date.num_days_from_ce(), rest))
    });
    let (days, rest) = date.unwrap_or((0, text));
    let rest = rest.trim_start_matches([' ', 'T', '_', ',']).replace(',', ".");
    let (time, zone) =
        match TIMES.iter().find_map(|format| NaiveTime::parse_and_remainder(&rest, format).ok()) {
            None if date.is_some() => (NaiveTime::MIN, rest.as_str()),
            time => time?,
        };
    let offset = match zone.trim() {
        "" | "Z" | "UTC" | "GMT" => 0,
        zone => zone.parse::<chrono::FixedOffset>().ok()?.local_minus_utc(),
    };
    let seconds = 86_400 * i128::from(days) + i128::from(time.num_seconds_from_midnight())
        - i128::from(offset);
    Some(Key::Instant(1_000_000_000 * seconds + i128::from(time.nanosecond())))
}

/// Splits text so that `t9` sorts before `t10`. With `fractions`, digits after a number and a point
/// sort as a decimal fraction.
fn pieces(text: &str, fractions: bool) -> Key {
    let runs: Vec<_> =
        text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).collect();
    let piece = |(at, run): (usize, &&[u8])| {
        let rank = match run[0].is_ascii_digit() {
            true if fractions && at >= 2 && runs[at - 1] == b"." => 0,
            true => run.len(),
            false => usize::MAX,
        };
        (rank, String::from_utf8_lossy(run).into_owned())
    };
    Key::Text(runs.iter().enumerate().map(piece).collect())
}
