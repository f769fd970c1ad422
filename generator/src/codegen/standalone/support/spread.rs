//! Work spread over the cores, with its results kept in order.

use std::sync::{Mutex, mpsc};
use std::thread;

/// Runs `work` on every item and hands the results to `take` in the items' order, until it fails.
///
/// The workers run at most a few items ahead of `take`, so a slow reader bounds the memory in use.
pub fn spread<T: Sync, R: Send, E>(
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
    take: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E> {
    let workers = thread::available_parallelism().map_or(1, usize::from).min(items.len());
    if workers <= 1 {
        return items.iter().map(work).try_for_each(take);
    }
    // A worker queues the slot for an item's result in the same step as it claims the item.
    let (queue, slots) = mpsc::sync_channel(8 * workers);
    let unclaimed = Mutex::new((items.iter(), Some(queue)));
    let claim = || {
        let (items, queue) = &mut *unclaimed.lock().ok()?;
        let Some(item) = items.next() else {
            *queue = None;
            return None;
        };
        let (result, slot) = mpsc::sync_channel(1);
        queue.as_ref()?.send(slot).ok()?;
        Some((item, result))
    };
    thread::scope(|scope| {
        for _ in 0..workers {
            scope.spawn(|| {
                while let Some((item, result)) = claim() {
                    // Sending fails only once `take` has, and then so does the next claim.
                    let _ = result.send(work(item));
                }
            });
        }
        slots.into_iter().map_while(|slot| slot.recv().ok()).try_for_each(take)
    })
}
