//! Work on all cores, with results in the order of the jobs and a bound on how much is under way.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::mpsc;

use crate::status::Failure;

/// The most input that waits or is being worked on, besides the job that passes this.
const BYTES_UNDER_WAY: usize = 32 << 20;

/// Each waiting document is an open file, and a process may be allowed as few as 256.
const MOST_JOBS: usize = 128;

pub struct Pool {
    /// `None` for rayon's choice: `RAYON_NUM_THREADS`, or one for each core.
    pub threads: Option<NonZeroUsize>,
    pub stack_bytes: usize,
}

impl Pool {
    /// Runs `work` on each job, and `take` on each result in turn until that fails. One job starts no thread.
    pub fn map<J: Send, R: Send>(
        &self,
        mut jobs: impl Iterator<Item = J>,
        weight: impl Fn(&J) -> usize,
        work: impl Fn(J) -> R + Sync,
        mut take: impl FnMut(R) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let first: Vec<_> = jobs.by_ref().take(2).collect();
        if first.len() < 2 {
            return first.into_iter().map(work).try_for_each(take);
        }
        let jobs = first.into_iter().chain(jobs);
        let builder = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        let pool = builder.stack_size(self.stack_bytes).build();
        let pool = pool.map_err(|error| Failure::new(format!("cannot start threads: {error}; try fewer --threads")))?;
        if pool.current_num_threads() == 1 {
            return jobs.map(work).try_for_each(take);
        }
        let most_jobs = (8 * pool.current_num_threads()).min(MOST_JOBS);
        pool.in_place_scope_fifo(|scope| {
            let (mut waiting, mut bytes, work) = (VecDeque::new(), 0_usize, &work);
            let mut take =
                |result: mpsc::Receiver<R>| take(result.recv().map_err(|_| Failure::new("a thread failed"))?);
            for job in jobs {
                let (sender, receiver) = mpsc::sync_channel(1);
                let weight = weight(&job).min(BYTES_UNDER_WAY);
                bytes += weight;
                waiting.push_back((receiver, weight));
                scope.spawn_fifo(move |_| drop(sender.send(work(job))));
                while (waiting.len() >= most_jobs || bytes > BYTES_UNDER_WAY)
                    && let Some((result, weight)) = waiting.pop_front()
                {
                    bytes -= weight;
                    take(result)?;
                }
            }
            waiting.into_iter().try_for_each(|(result, _)| take(result))
        })
    }
}
