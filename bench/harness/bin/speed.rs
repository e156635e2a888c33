//! For each line `CASE FILE` on standard input, makes a pass to warm up, then one more and prints its nanoseconds and
//! refusals, or `-`.

use std::collections::HashMap;
use std::io;

fn main() -> io::Result<()> {
    let mut corpora = HashMap::new();
    for line in io::stdin().lines() {
        let line = line?;
        let (case, file) = line.split_once(' ').ok_or_else(|| io::Error::other("expected CASE FILE"))?;
        if !corpora.contains_key(file) {
            corpora.insert(file.to_owned(), harness::load(file)?);
        }
        // The other programs have run since the last pass, and have taken the caches.
        subject::run(case, &corpora[file]);
        match subject::run(case, &corpora[file]) {
            Some(pass) => println!("{} {}", pass.time.as_nanos(), pass.refused),
            None => println!("-"),
        }
    }
    Ok(())
}
