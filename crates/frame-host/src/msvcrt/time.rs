//! `time.h`, in the C locale. A `time_t` has 32 bits.

use chrono::{
    DateTime, Datelike, Local, Months, NaiveDate, NaiveDateTime, TimeDelta, TimeZone, Timelike, Utc,
};

use super::{EINVAL, ERANGE, fail};
use crate::error::Result;
use crate::kernel32::time::standard_offset;
use crate::memory::View;
use crate::{Call, MINUS_ONE, Routine, routine};

pub(super) const ROUTINES: &[Routine] = &[
    routine("time", time),
    routine("clock", |call| Ok(call.process.started.elapsed().as_millis() as u32)),
    routine("gmtime", |call| break_down(call, Calendar::universal)),
    routine("localtime", |call| break_down(call, Calendar::local)),
    routine("mktime", |call| put_together(call, true)),
    routine("_mkgmtime", |call| put_together(call, false)),
    routine("asctime", describe_calendar),
    routine("ctime", describe_time),
    routine("strftime", format),
    routine("_strdate", |call| give_now(call, "%x")),
    routine("_strtime", |call| give_now(call, "%X")),
    routine("_tzset", |_| Ok(0)),
];

const CALENDAR_BYTES: u32 = 36;
/// The text of `asctime` with its closing zero, which follows the one `struct tm`.
const TEXT_BYTES: u32 = 32;
const DAYS: [&str; 7] =
    ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// A `struct tm`. Months and the days of the week and the year count from 0, and years from 1900.
#[derive(Clone, Copy)]
struct Calendar {
    second: i32,
    minute: i32,
    hour: i32,
    day: i32,
    month: i32,
    year: i32,
    weekday: i32,
    day_of_year: i32,
    /// Below 0 if that is not known.
    is_summer: i32,
}

impl Calendar {
    fn new(time: NaiveDateTime, is_summer: bool) -> Self {
        Self {
            second: time.second() as i32,
            minute: time.minute() as i32,
            hour: time.hour() as i32,
            day: time.day() as i32,
            month: time.month0() as i32,
            year: time.year() - 1900,
            weekday: time.weekday().num_days_from_sunday() as i32,
            day_of_year: time.ordinal0() as i32,
            is_summer: is_summer.into(),
        }
    }

    fn universal(moment: DateTime<Utc>) -> Self {
        Self::new(moment.naive_utc(), false)
    }

    fn local(moment: DateTime<Utc>) -> Self {
        let local = moment.with_timezone(&Local);
        Self::new(
            local.naive_local(),
            local.offset().local_minus_utc() > standard_offset(local.year()),
        )
    }

    fn load(view: View, pointer: u32) -> Result<Self> {
        let (words, _) = view.bytes(pointer, CALENDAR_BYTES as usize)?.as_chunks();
        let [second, minute, hour, day, month, year, weekday, day_of_year, is_summer] =
            std::array::from_fn(|index| i32::from_le_bytes(words[index]));
        Ok(Self { second, minute, hour, day, month, year, weekday, day_of_year, is_summer })
    }

    fn store(self, call: &mut Call, pointer: u32) -> Result<()> {
        let Self { second, minute, hour, day, month, year, weekday, day_of_year, is_summer } = self;
        let fields = [second, minute, hour, day, month, year, weekday, day_of_year, is_summer];
        call.memory.write(pointer, fields.map(i32::to_le_bytes).as_flattened())
    }

    /// Fields that are out of their range carry into the next.
    fn normalised(self) -> Option<NaiveDateTime> {
        let months = (i64::from(self.year) + 1900) * 12 + i64::from(self.month);
        let month = NaiveDate::from_ymd_opt(0, 1, 1)?
            .checked_add_months(Months::new(months.try_into().ok()?))?;
        let hours = (i64::from(self.day) - 1) * 24 + i64::from(self.hour);
        let seconds = (hours * 60 + i64::from(self.minute)) * 60 + i64::from(self.second);
        month.and_hms_opt(0, 0, 0)?.checked_add_signed(TimeDelta::try_seconds(seconds)?)
    }

    /// The moment that it stands for, as a local time or as UTC.
    fn moment(self, is_local: bool) -> Option<DateTime<Utc>> {
        let time = self.normalised()?;
        let standard = standard_offset(time.year());
        let offset = match self.is_summer {
            _ if !is_local => 0,
            0 => standard,
            _ => Local
                .offset_from_local_datetime(&time)
                .earliest()
                .map_or(standard, |offset| offset.local_minus_utc()),
        };
        time.and_utc().checked_sub_signed(TimeDelta::seconds(offset.into()))
    }

    /// As `strftime`. It fails on an unknown letter, and on a name that is out of range.
    fn format(self, pattern: &[u8]) -> Option<Vec<u8>> {
        let mut text = Vec::new();
        let mut rest = pattern.iter().copied().peekable();
        while let Some(byte) = rest.next() {
            if byte == b'%' {
                let is_alternate = rest.next_if_eq(&b'#').is_some();
                text.extend(self.field(rest.next()?, is_alternate)?);
            } else {
                text.push(byte);
            }
        }
        Some(text)
    }

    /// The alternate form of a number has no leading zeros.
    fn field(self, letter: u8, is_alternate: bool) -> Option<Vec<u8>> {
        let number = |value: i64, width: usize| {
            let width = if is_alternate { 0 } else { width };
            format!("{value:0width$}")
        };
        let weekday = || DAYS.get(self.weekday as usize).copied();
        let month = || MONTHS.get(self.month as usize).copied();
        let week =
            |days_into_it: i64| number((i64::from(self.day_of_year) + 7 - days_into_it) / 7, 2);
        let text = match letter {
            b'c' if is_alternate => return self.format(b"%#x %X"),
            b'x' if is_alternate => return self.format(b"%A, %B %d, %Y"),
            b'c' => return self.format(b"%x %X"),
            b'x' => return self.format(b"%m/%d/%y"),
            b'X' => return self.format(b"%H:%M:%S"),
            b'a' => weekday()?[..3].to_owned(),
            b'A' => weekday()?.to_owned(),
            b'b' => month()?[..3].to_owned(),
            b'B' => month()?.to_owned(),
            b'd' => number(self.day.into(), 2),
            b'H' => number(self.hour.into(), 2),
            b'I' => number((i64::from(self.hour) + 11) % 12 + 1, 2),
            b'j' => number(i64::from(self.day_of_year) + 1, 3),
            b'm' => number(i64::from(self.month) + 1, 2),
            b'M' => number(self.minute.into(), 2),
            b'p' => if self.hour < 12 { "AM" } else { "PM" }.to_owned(),
            b'S' => number(self.second.into(), 2),
            b'U' => week(self.weekday.into()),
            b'w' => number(self.weekday.into(), 1),
            b'W' => week((i64::from(self.weekday) + 6) % 7),
            b'y' => number(self.year.rem_euclid(100).into(), 2),
            b'Y' => number(i64::from(self.year) + 1900, 4),
            b'z' | b'Z' => format!("UTC{}", Local::now().offset()),
            b'%' => "%".to_owned(),
            _ => return None,
        };
        Some(text.into_bytes())
    }
}

fn time(call: &mut Call) -> Result {
    let [pointer] = call.arguments()?;
    let seconds = Utc::now().timestamp() as u32;
    call.memory.report(pointer, seconds)?;
    Ok(seconds)
}

/// A pointer to the one `struct tm`.
fn shared_calendar(call: &mut Call) -> Result {
    let pointer = match call.process.crt.calendar {
        Some(pointer) => pointer,
        None => call.reserve(CALENDAR_BYTES + TEXT_BYTES)?,
    };
    call.process.crt.calendar = Some(pointer);
    Ok(pointer)
}

/// The moment that the first argument points at, unless it is before 1970.
fn moment(call: &mut Call) -> Result<Option<DateTime<Utc>>> {
    let [pointer] = call.arguments()?;
    let seconds = call.memory.view().dword(pointer)? as i32;
    Ok(DateTime::from_timestamp(seconds.into(), 0).filter(|_| seconds >= 0))
}

fn break_down(call: &mut Call, convert: fn(DateTime<Utc>) -> Calendar) -> Result {
    let Some(moment) = moment(call)? else { return fail(call, EINVAL, 0) };
    let pointer = shared_calendar(call)?;
    convert(moment).store(call, pointer).map(|()| pointer)
}

/// Also puts each field in its range.
fn put_together(call: &mut Call, is_local: bool) -> Result {
    let [pointer] = call.arguments()?;
    let moment = Calendar::load(call.memory.view(), pointer)?.moment(is_local);
    let Some(moment) = moment.filter(|moment| (0..=i32::MAX.into()).contains(&moment.timestamp()))
    else {
        return fail(call, EINVAL, MINUS_ONE);
    };
    let calendar = if is_local { Calendar::local(moment) } else { Calendar::universal(moment) };
    calendar.store(call, pointer).map(|()| moment.timestamp() as u32)
}

fn describe(call: &mut Call, calendar: Option<Calendar>) -> Result {
    let text = calendar.and_then(|calendar| calendar.format(b"%a %b %d %X %Y\n"));
    let Some(text) = text.filter(|text| text.len() < TEXT_BYTES as usize) else {
        return fail(call, EINVAL, 0);
    };
    let pointer = shared_calendar(call)? + CALENDAR_BYTES;
    call.memory.write_string::<1>(pointer, &text).map(|()| pointer)
}

fn describe_calendar(call: &mut Call) -> Result {
    let [pointer] = call.arguments()?;
    let calendar = Calendar::load(call.memory.view(), pointer)?;
    describe(call, Some(calendar))
}

fn describe_time(call: &mut Call) -> Result {
    let calendar = moment(call)?.map(Calendar::local);
    describe(call, calendar)
}

fn format(call: &mut Call) -> Result {
    let [buffer, room, pattern, calendar] = call.arguments()?;
    let view = call.memory.view();
    match Calendar::load(view, calendar)?.format(view.string::<1>(pattern)?) {
        None => fail(call, EINVAL, 0),
        Some(text) if text.len() >= room as usize => fail(call, ERANGE, 0),
        Some(text) => call.memory.write_string::<1>(buffer, &text).map(|()| text.len() as u32),
    }
}

fn give_now(call: &mut Call, pattern: &str) -> Result {
    let [buffer] = call.arguments()?;
    let text = Calendar::local(Utc::now()).format(pattern.as_bytes()).unwrap_or_default();
    call.memory.write_string::<1>(buffer, &text).map(|()| buffer)
}
