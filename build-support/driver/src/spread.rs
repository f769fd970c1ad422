//! Spreads work over the cores, and delivers the results in the order of the items.
//!
//! Each item gets a channel of its own for its result. A worker claims an item and queues the receiving
//! end of that channel under one lock, so the queue is in the items' order. The calling thread waits on
//! the queued receivers one after another.

use std::sync::{Mutex, mpsc};
use std::thread;

/// Runs `work` on every item, and passes the results to `consume` in order until `consume` fails.
///
/// The workers run at most a few items ahead of `consume`, so memory stays bounded if it is slow.
pub fn map_in_order<T: Sync, R: Send, E>(
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
    consume: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E> {
    let workers = thread::available_parallelism().map_or(1, usize::from).min(items.len());
    if workers <= 1 {
        return items.iter().map(work).try_for_each(consume);
    }
    let (queue, receivers) = mpsc::sync_channel(8 * workers);
    let unclaimed = Mutex::new((items.iter(), Some(queue)));
    let claim = || {
        let (items, queue) = &mut *unclaimed.lock().ok()?;
        let Some(item) = items.next() else {
            // Dropping the sender closes the queue, which ends the caller's loop.
            *queue = None;
            return None;
        };
        let (sender, receiver) = mpsc::sync_channel(1);
        queue.as_ref()?.send(receiver).ok()?;
        Some((item, sender))
    };
    thread::scope(|scope| {
        for _ in 0..workers {
            scope.spawn(|| {
                while let Some((item, sender)) = claim() {
                    // Sending fails only after `consume` has failed, and then the next claim fails too.
                    let _ = sender.send(work(item));
                }
            });
        }
        receivers.into_iter().map_while(|receiver| receiver.recv().ok()).try_for_each(consume)
    })
}
