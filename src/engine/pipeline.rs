//! The producer/consumer pipeline that sweeps and walks share.
//!
//! Work is cut into tasks. Each worker has a producer thread, which claims the next task and loads
//! its items one ahead of the worker. All items of a task reach one worker, in order, so no result
//! depends on the number of threads.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crossbeam::channel;

use crate::error::{Error, Result};
use crate::resources::{KIB, Resources, Share, lock};

/// The items that one worker keeps in memory: the one it consumes, and the one being loaded.
pub(super) const ITEMS_IN_FLIGHT: usize = 2;

/// Hands a loaded item to the worker.
pub(super) type Emit<'a, Item> = &'a mut dyn FnMut(Item) -> Result<()>;

/// Runs `tasks` tasks that load about `bytes` in all. The first error on any thread stops them all.
pub(super) fn run<Worker: Send, Item: Send>(
    resources: &Resources,
    workers: &mut [Worker],
    tasks: usize,
    bytes: u64,
    load: impl Fn(usize, Emit<'_, Item>) -> Result<()> + Sync,
    consume: impl Fn(&mut Worker, Item) -> Result<()> + Sync,
) -> Result<()> {
    if bytes < resources.share(Share::BATCH).min(512 * KIB) as u64 {
        // Starting threads would take longer than the work.
        return (0..tasks).try_for_each(|task| load(task, &mut |item| consume(&mut workers[0], item)));
    }
    let next_task = AtomicUsize::new(0);
    let failure = Mutex::new(None);
    let report = |outcome: Result<()>| {
        if let Err(error) = outcome {
            lock(&failure).get_or_insert(error);
        }
    };
    // The threads move these references, and not the values.
    let load = &load;
    let consume = &consume;
    let next_task = &next_task;
    let failure = &failure;
    let report = &report;
    std::thread::scope(|scope| {
        for worker in workers.iter_mut().take(tasks) {
            let (sender, receiver) = channel::bounded(ITEMS_IN_FLIGHT - 2);
            let produce = move || {
                let mut emit = |item| {
                    // The error that caused the stop is already on record, so this one is dropped.
                    let stopped = lock(failure).is_some();
                    if stopped || sender.send(item).is_err() { Err(Error::Cancelled) } else { Ok(()) }
                };
                let claims = std::iter::repeat_with(|| next_task.fetch_add(1, Relaxed));
                report(claims.take_while(|&task| task < tasks).try_for_each(|task| load(task, &mut emit)));
            };
            let work = move || report(receiver.iter().try_for_each(|item| consume(worker, item)));
            let started = std::thread::Builder::new()
                .spawn_scoped(scope, work)
                .and_then(|_| std::thread::Builder::new().spawn_scoped(scope, produce));
            report(started.map(drop).map_err(Error::io("start a thread for", "the pipeline".as_ref())));
        }
    });
    lock(failure).take().map_or(Ok(()), Err)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run_failing(load_fails: usize, consume_fails: usize) -> Result<Vec<Vec<(usize, usize)>>> {
        let resources = Resources::builder().build()?;
        let mut workers = vec![Vec::new(); 3];
        let fail_at = |task, failing| if task == failing { Err(Error::invalid("broke", "")) } else { Ok(()) };
        run(
            &resources,
            &mut workers,
            40,
            u64::MAX,
            |task, emit| {
                fail_at(task, load_fails).and_then(|()| (0..5).try_for_each(|item| emit((task, item))))
            },
            |seen, item| fail_at(item.0, consume_fails).map(|()| seen.push(item)),
        )?;
        Ok(workers)
    }

    #[test]
    fn each_task_reaches_one_worker_in_order() {
        let seen = run_failing(usize::MAX, usize::MAX).unwrap().concat();
        let mut tasks: Vec<usize> = seen.chunks(5).map(|items| items[0].0).collect();
        assert!(seen.iter().enumerate().all(|(at, &item)| item == (tasks[at / 5], at % 5)));
        tasks.sort_unstable();
        assert_eq!(tasks, (0..40).collect::<Vec<_>>());
    }

    #[test]
    fn an_error_on_either_side_reaches_the_caller() {
        assert!(matches!(run_failing(17, usize::MAX), Err(Error::Invalid { .. })));
        assert!(matches!(run_failing(usize::MAX, 17), Err(Error::Invalid { .. })));
    }
}
