//! All pages of a search, one at a time.

use std::collections::VecDeque;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use futures_util::stream::{self, BoxStream, Stream, StreamExt};
use http::{Method, Uri};

use super::exchange::Engine;
use crate::BundleType;
use crate::api::{Call, Error, ErrorKind, Page};

/// What both clients' iterators wrap.
pub type Results<T> = BoxStream<'static, Result<T, Error>>;

/// Each page. A fault in a page's next link comes after that page, and any error is the last item.
pub fn pages<T, B>(engine: Arc<Engine>, first: Call<Page<T, B>>) -> Results<Page<T, B>>
where
    T: Send + 'static,
    B: BundleType<Resource: Send> + 'static,
{
    each_page(engine, first, |page| page).fuse().boxed()
}

pub fn matches<T, B>(engine: Arc<Engine>, first: Call<Page<T, B>>) -> Results<T>
where
    T: Send + 'static,
    B: BundleType + 'static,
{
    let flat = |page: Result<_, Error>| stream::iter(page.unwrap_or_else(|error| vec![Err(error)]));
    each_page(engine, first, Page::into_results).flat_map(flat).fuse().boxed()
}

fn each_page<T: 'static, B: BundleType + 'static, U: Send + 'static>(
    engine: Arc<Engine>,
    first: Call<Page<T, B>>,
    take: fn(Page<T, B>) -> U,
) -> impl Stream<Item = Result<U, Error>> + Send {
    stream::unfold((Some(Ok(first)), Visited::default()), move |(next, mut visited)| {
        let engine = Arc::clone(&engine);
        async move {
            let call = next?.and_then(|call: Call<Page<T, B>>| {
                // The URL of a search by POST does not name the search.
                if call.sent.method == Method::GET && visited.has_seen(&call.sent.uri) {
                    return Err(Error::new(ErrorKind::Link, "the next link leads back to an earlier page"));
                }
                Ok(call)
            });
            let page = match call {
                Ok(call) => engine.send(call).await,
                Err(error) => Err(error),
            };
            let next = page.as_ref().ok().and_then(|page| page.next_page().transpose());
            Some((page.map(take), (next, visited)))
        }
    })
}

/// Finds a circle of links in constant memory: at once if it is no longer than `RECENT`, and otherwise by Brent's
/// method, within a few rounds.
#[derive(Default)]
struct Visited {
    keys: RandomState,
    recent: VecDeque<u64>,
    /// The link whose number was last a power of two.
    landmark: Option<u64>,
    count: u64,
}

impl Visited {
    const RECENT: usize = 1024;

    fn has_seen(&mut self, uri: &Uri) -> bool {
        let link = self.keys.hash_one(uri);
        let is_known = self.landmark == Some(link) || self.recent.contains(&link);
        if self.recent.len() == Self::RECENT {
            self.recent.pop_front();
        }
        self.recent.push_back(link);
        self.count += 1;
        if self.count.is_power_of_two() {
            self.landmark = Some(link);
        }
        is_known
    }
}
