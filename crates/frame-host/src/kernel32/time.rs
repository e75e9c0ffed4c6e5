//! Ticks, sleeping, the date and the time.
//!
//! A `FILETIME` counts tenths of microseconds from 1601, and a `SYSTEMTIME` is eight words.

use std::fs::FileTimes;
use std::time::{Duration, SystemTime};

use chrono::{DateTime, Datelike, Local, NaiveDate, NaiveDateTime, TimeZone, Timelike, Utc};
use tercet_runtime::files::Metadata;

use super::files::{disk_file, require_writing};
use crate::error::{INVALID_PARAMETER, Result};
use crate::memory::View;
use crate::{Call, MINUS_ONE, Routine, TRUE, routine, text};

pub(super) const ROUTINES: &[Routine] = &[
    routine("GetTickCount", |call| Ok(uptime(call).as_millis() as u32)),
    routine("QueryPerformanceCounter", |call| store_first(call, ticks(uptime(call)))),
    routine("QueryPerformanceFrequency", |call| store_first(call, TICKS_PER_SECOND)),
    routine("Sleep", sleep),
    routine("GetSystemTime", |call| give_now(call, Utc::now().naive_utc())),
    routine("GetLocalTime", |call| give_now(call, Local::now().naive_local())),
    routine("GetSystemTimeAsFileTime", |call| store_first(call, file_time(SystemTime::now()))),
    routine("FileTimeToSystemTime", to_system_time),
    routine("SystemTimeToFileTime", to_file_time),
    routine("FileTimeToLocalFileTime", |call| shift(call, Local::now().offset().local_minus_utc())),
    routine("LocalFileTimeToFileTime", |call| shift(call, Local::now().offset().utc_minus_local())),
    routine("CompareFileTime", compare),
    routine("GetTimeZoneInformation", time_zone),
    routine("GetFileTime", get_file_time),
    routine("SetFileTime", set_file_time),
];

const TICKS_PER_SECOND: u64 = 10_000_000;
/// The `FILETIME` of 1970.
const UNIX_EPOCH: u64 = 116_444_736_000_000_000;
/// The size of a `TIME_ZONE_INFORMATION`.
const ZONE_BYTES: usize = 172;

fn ticks(duration: Duration) -> u64 {
    (duration.as_nanos() / 100) as u64
}

fn duration(ticks: u64) -> Duration {
    Duration::new(ticks / TICKS_PER_SECOND, (ticks % TICKS_PER_SECOND) as u32 * 100)
}

fn file_time(time: SystemTime) -> u64 {
    match time.duration_since(SystemTime::UNIX_EPOCH) {
        Ok(after) => UNIX_EPOCH.saturating_add(ticks(after)),
        Err(before) => UNIX_EPOCH.saturating_sub(ticks(before.duration())),
    }
}

/// The moment of a `FILETIME`, of which the top bit must be clear.
fn moment(file_time: u64) -> Result<SystemTime> {
    let start = SystemTime::UNIX_EPOCH.checked_sub(duration(UNIX_EPOCH));
    let moment = start.and_then(|start| start.checked_add(duration(file_time)));
    Ok(moment.filter(|_| file_time >> 63 == 0).ok_or(INVALID_PARAMETER)?)
}

/// When a file was made, last read and last written.
pub(super) fn file_times(found: &Metadata) -> [u64; 3] {
    [found.created().or_else(|_| found.modified()), found.accessed(), found.modified()]
        .map(|time| time.map_or(0, |time| file_time(time.into_std())))
}

/// The seconds that local time is ahead of UTC in a year, outside summer time.
pub(crate) fn standard_offset(year: i32) -> i32 {
    let offsets = [1, 7].into_iter().filter_map(|month| {
        let day = NaiveDate::from_ymd_opt(year, month, 1)?;
        Some(Local.offset_from_utc_date(&day).local_minus_utc())
    });
    offsets.min().unwrap_or(0)
}

/// The system is taken to have started a while before the program, so that no tick count is 0.
fn uptime(call: &Call) -> Duration {
    call.process.started.elapsed() + Duration::from_secs(60)
}

fn sleep(call: &mut Call) -> Result {
    let [milliseconds] = call.arguments()?;
    call.process.output.flush()?;
    tercet_runtime::sleep(match milliseconds {
        MINUS_ONE => Duration::MAX,
        _ => Duration::from_millis(milliseconds.into()),
    });
    Ok(0)
}

fn load(view: View, pointer: u32) -> Result<u64> {
    Ok(u64::from_le_bytes(view.bytes(pointer, 8)?.as_chunks().0[0]))
}

fn store(call: &mut Call, pointer: u32, value: u64) -> Result {
    call.memory.write(pointer, &value.to_le_bytes()).map(|()| TRUE)
}

fn store_first(call: &mut Call, value: u64) -> Result {
    let [pointer] = call.arguments()?;
    store(call, pointer, value)
}

fn store_system_time(call: &mut Call, pointer: u32, time: NaiveDateTime) -> Result {
    let fields = [
        time.year() as u32,
        time.month(),
        time.weekday().num_days_from_sunday(),
        time.day(),
        time.hour(),
        time.minute(),
        time.second(),
        time.nanosecond() / 1_000_000,
    ];
    let bytes = fields.map(|field| (field as u16).to_le_bytes());
    call.memory.write(pointer, bytes.as_flattened()).map(|()| TRUE)
}

fn give_now(call: &mut Call, now: NaiveDateTime) -> Result {
    let [pointer] = call.arguments()?;
    store_system_time(call, pointer, now)
}

fn to_system_time(call: &mut Call) -> Result {
    let [from, to] = call.arguments()?;
    let time = DateTime::<Utc>::from(moment(load(call.memory.view(), from)?)?);
    store_system_time(call, to, time.naive_utc())
}

fn to_file_time(call: &mut Call) -> Result {
    let [from, to] = call.arguments()?;
    let words: Vec<u32> =
        text::units::<2>(call.memory.view().bytes(from, 16)?).map(u32::from).collect();
    let time = match words[..] {
        [year @ 1601..=30827, month, _, day, hour, minute, second, millisecond @ ..1000] => {
            NaiveDate::from_ymd_opt(year as i32, month, day)
                .and_then(|date| date.and_hms_milli_opt(hour, minute, second, millisecond))
        }
        _ => None,
    };
    store(call, to, file_time(time.ok_or(INVALID_PARAMETER)?.and_utc().into()))
}

fn shift(call: &mut Call, seconds: i32) -> Result {
    let [from, to] = call.arguments()?;
    let time = load(call.memory.view(), from)?;
    store(call, to, time.wrapping_add_signed(i64::from(seconds) * TICKS_PER_SECOND as i64))
}

fn compare(call: &mut Call) -> Result {
    let [left, right] = call.arguments()?;
    let view = call.memory.view();
    Ok(load(view, left)?.cmp(&load(view, right)?) as u32)
}

/// Gives the present offset as the bias of a zone without summer time, and without a name.
fn time_zone(call: &mut Call) -> Result {
    let [zone] = call.arguments()?;
    call.memory.fill(zone, ZONE_BYTES, 0)?;
    call.memory.write(zone, &(Local::now().offset().utc_minus_local() / 60).to_le_bytes())?;
    Ok(0)
}

fn get_file_time(call: &mut Call) -> Result {
    let [handle, pointers @ ..] = call.arguments::<4>()?;
    let found = Metadata::from_file(disk_file(call.process, handle)?.0)?;
    for (pointer, time) in pointers.into_iter().zip(file_times(&found)) {
        if pointer != 0 {
            store(call, pointer, time)?;
        }
    }
    Ok(TRUE)
}

/// Not every host can change when a file was made, so that is left alone.
fn set_file_time(call: &mut Call) -> Result {
    let [handle, _created, accessed, written] = call.arguments()?;
    require_writing(call.process, handle)?;
    let view = call.memory.view();
    let mut times = FileTimes::new();
    if accessed != 0 {
        times = times.set_accessed(moment(load(view, accessed)?)?);
    }
    if written != 0 {
        times = times.set_modified(moment(load(view, written)?)?);
    }
    disk_file(call.process, handle)?.0.set_times(times)?;
    Ok(TRUE)
}
