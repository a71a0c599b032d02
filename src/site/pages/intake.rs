//! Reads pages into memory, has them parsed on all threads, and enters them in the account.
//!
//! A page is parsed whole. Those under way hold a share of the memory together, and one that needs
//! more than that waits for the others and has it all.

use std::thread;

use crossbeam::channel::{self, Receiver, Sender};
use encoding_rs::Encoding;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::decode::{Detected, Hints};
use super::markup::Markup;
use super::page::Page;
use crate::error::{Error, Result};
use crate::files::{ReadOptions, encoding_by_name};
use crate::resources::{KIB, Lease, Resources, Share};
use crate::site::account::{Account, Fact, Remark, State, Version, quoted};
use crate::site::text::PageText;

const LEAST_READ: usize = 32 * KIB;
/// Keeps a thread busy while a run of short pages is opened.
const WAITING_PER_THREAD: usize = 16;
const PURPOSE: &str = "a page";

/// Where and when a page was found.
pub(super) struct Capture {
    /// The normal form of `label`.
    pub address: String,
    pub label: String,
    /// The latest capture of an address holds.
    pub time: u64,
    pub markup: Markup,
    pub served: Served,
}

/// What came with a page from its server.
#[derive(Default)]
pub(super) struct Served {
    pub encoding: Option<&'static Encoding>,
    pub robots: String,
    pub canonical: Option<String>,
    pub refresh: Option<String>,
    /// The addresses by which revisits refer to it.
    pub originals: Vec<String>,
}

/// Fills a block unless the page ends first, and returns the count.
pub(super) type Fill<'a> = &'a mut dyn FnMut(&mut [u8]) -> Result<usize>;

/// Why a page is skipped.
pub(super) enum Fault {
    TooLarge,
    Unreadable(String),
}

impl Fault {
    /// A fault of the page alone, or else the error, which stops the job.
    pub(super) fn of(error: Error) -> Result<Self> {
        match error {
            Error::BadInput { cause, .. } => Ok(Self::Unreadable(cause)),
            Error::Io { source, .. } => Ok(Self::Unreadable(source.to_string())),
            other => Err(other),
        }
    }
}

struct Job {
    capture: Capture,
    text: String,
    cost: usize,
    _lease: Lease,
}

struct Parsed {
    job: Job,
    /// `None` if the parser gave up.
    page: Option<Page>,
}

pub(super) struct Intake<'a> {
    pub account: &'a mut Account,
    resources: Resources,
    fallback: Option<&'static Encoding>,
    jobs: Sender<Job>,
    parsed: Receiver<Parsed>,
    /// The pages under way and their cost, and the limits on both.
    waiting: usize,
    held: usize,
    most_waiting: usize,
    most_held: usize,
}

impl<'a> Intake<'a> {
    pub(super) fn new(
        account: &'a mut Account,
        options: &ReadOptions,
        resources: &Resources,
    ) -> Result<Self> {
        let fallback = options.encoding.as_deref().map(encoding_by_name).transpose()?;
        let threads = if resources.threads() > 1 { resources.threads() } else { 0 };
        let (jobs, queue) = channel::unbounded::<Job>();
        let (done, parsed) = channel::unbounded();
        for _ in 0..threads {
            let queue = queue.clone();
            let done = done.clone();
            let work = move || queue.iter().all(|job| done.send(parse(job)).is_ok());
            let started = thread::Builder::new().name("parser".into()).spawn(work);
            started.map_err(Error::io("start", "a thread".as_ref()))?;
        }
        Ok(Self {
            account,
            resources: resources.clone(),
            fallback,
            jobs,
            parsed,
            waiting: 0,
            held: 0,
            most_waiting: threads * WAITING_PER_THREAD,
            most_held: resources.share(Share::PAGES),
        })
    }

    /// Reads a page of about `size` bytes, or counts why not.
    pub(super) fn read(&mut self, capture: Capture, size: u64, fill: Fill<'_>) -> Result<()> {
        let text = match self.load(&capture, size, fill)? {
            Ok(text) => text,
            Err(fault) => return self.skip(&capture, fault),
        };
        let Some(cost) = capture.markup.bytes_to_parse(&text) else {
            return self.skip(&capture, Fault::TooLarge);
        };
        let is_shared = self.most_waiting > 0 && cost <= self.most_held;
        while self.waiting > 0 && (self.waiting == self.most_waiting || self.held + cost > self.most_held) {
            self.collect()?;
        }
        let job = Job { capture, text, cost, _lease: self.lease(cost)? };
        if !is_shared {
            return self.enter(parse(job));
        }
        self.waiting += 1;
        self.held += cost;
        self.jobs.send(job).map_err(|_| Error::Cancelled)
    }

    /// Counts a page that is not read. Links to it still find it there.
    pub(super) fn skip(&mut self, capture: &Capture, fault: Fault) -> Result<()> {
        let label = quoted(&capture.label);
        match fault {
            Fault::TooLarge => self.account.tallies.add_case(Remark::TooLarge, label),
            Fault::Unreadable(cause) => {
                self.account.tallies.add_case(Remark::Unreadable, format!("{label}: {cause}"))
            }
        }
        self.account.learn(&capture.address, &capture.label, &Fact::Is(State::File, Version::default()))
    }

    /// Waits for the pages that are under way.
    pub(super) fn finish(mut self) -> Result<()> {
        (0..self.waiting).try_for_each(|_| self.collect())
    }

    fn load(&mut self, capture: &Capture, size: u64, fill: Fill<'_>) -> Result<Result<String, Fault>> {
        let limit = capture.markup.size_limit();
        if size > limit as u64 {
            return Ok(Err(Fault::TooLarge));
        }
        let mut bytes = Vec::new();
        let mut leases = Vec::new();
        let mut step = size as usize + 1;
        loop {
            let held = bytes.len();
            // A decompressor's window fills as fast as the page does.
            match self.lease(2 * step) {
                Ok(lease) => leases.push(lease),
                Err(shortage) => {
                    drop(bytes);
                    return fault_in_rest(limit - held, fill)?.map(Err).ok_or(shortage);
                }
            }
            bytes.resize(held + step, 0);
            match fill(&mut bytes[held..]) {
                Ok(count) if count < step => break bytes.truncate(held + count),
                Ok(_) if bytes.len() > limit => return Ok(Err(Fault::TooLarge)),
                Ok(_) => step = (bytes.len() / 2).max(LEAST_READ).min(limit + 1 - bytes.len()),
                Err(error) => return Fault::of(error).map(Err),
            }
        }
        bytes.shrink_to_fit();
        leases.clear();
        self.decode(capture, bytes)
    }

    fn decode(&mut self, capture: &Capture, bytes: Vec<u8>) -> Result<Result<String, Fault>> {
        let hints = Hints { served: capture.served.encoding, fallback: self.fallback };
        let Some(detected) = Detected::of(&bytes, capture.markup, hints) else {
            return Ok(Err(Fault::Unreadable("it is binary data".into())));
        };
        if detected.is_guess {
            self.account.tallies.add_case(Remark::GuessedEncoding, quoted(&capture.label));
        }
        match detected.unchanged(bytes) {
            Ok(text) => Ok(Ok(text)),
            Err(bytes) => {
                let limit = capture.markup.size_limit();
                let _lease = self.lease(bytes.len() + (3 * bytes.len()).min(limit))?;
                Ok(detected.convert(&bytes, limit).ok_or(Fault::TooLarge))
            }
        }
    }

    /// Takes memory, if need be once the other pages have given theirs back.
    fn lease(&mut self, bytes: usize) -> Result<Lease> {
        loop {
            match self.resources.lease(bytes, PURPOSE) {
                Err(_) if self.waiting > 0 => self.collect()?,
                outcome => return outcome,
            }
        }
    }

    fn collect(&mut self) -> Result<()> {
        let parsed = self.parsed.recv().map_err(|_| Error::Cancelled)?;
        self.waiting -= 1;
        self.held -= parsed.job.cost;
        self.enter(parsed)
    }

    fn enter(&mut self, Parsed { job, page }: Parsed) -> Result<()> {
        let Some(mut page) = page else {
            return self.skip(&job.capture, Fault::Unreadable("its markup could not be parsed".into()));
        };
        let Capture { address, label, time, markup, served } = job.capture;
        page.heed_robots(&served.robots);
        let kept_text = self.account.keep_text(PageText {
            title: &page.title_or_name(&label),
            aliases: &page.aliases(),
            body: page.text.as_str(),
        })?;
        let Page { title, text, links, unfollowed, is_nofollow, mut head } = page;
        head.text = kept_text;
        head.canonical = served.canonical.or(head.canonical);
        head.refresh = served.refresh.or(head.refresh);
        let tallies = &mut self.account.tallies;
        if markup == Markup::Markdown {
            head.aliases.extend((!title.is_empty()).then(|| title.as_str().into()));
        } else if text.is_empty() && links.is_empty() && head.refresh.is_none() {
            tallies.add_case(Remark::Blank, quoted(&label));
        }
        tallies.add(
            Remark::Nofollow,
            unfollowed + if is_nofollow { links.distinct().count() as u64 } else { 0 },
        );
        head.links = self.account.keep_links(links.iter().filter(|_| !is_nofollow))?;
        let version =
            Version { time, content: xxh3_64_with_seed(job.text.as_bytes(), xxh3_64(label.as_bytes())) };
        for original in &served.originals {
            self.account.learn(original, original, &Fact::Is(State::Original(head.clone()), version))?;
        }
        self.account.learn(&address, &label, &Fact::Is(State::Page(head), version))
    }
}

/// Reads on through a page that does not fit in memory. More would not help one that has a fault.
fn fault_in_rest(mut allowed: usize, fill: Fill<'_>) -> Result<Option<Fault>> {
    let mut block = vec![0; LEAST_READ];
    loop {
        match fill(&mut block) {
            Ok(0) => return Ok(None),
            Ok(count) if count > allowed => return Ok(Some(Fault::TooLarge)),
            Ok(count) => allowed -= count,
            Err(error) => return Fault::of(error).map(Some),
        }
    }
}

fn parse(job: Job) -> Parsed {
    Parsed { page: job.capture.markup.parse(&job.text, Page::new()), job }
}
