//! Bounds on nesting and work, and the cost below them.

use wof_fhir_path::{ErrorKind, Expression, Host, Memo, NoHost, Options};

use crate::tree::{Tree, branch, kind, leaf, patient, run, run_with};

fn steps(steps: u64) -> Options {
    let mut options = Options::default();
    options.steps = steps;
    options
}

fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn any_nesting_is_evaluated_or_refused_on_a_small_stack() {
    on_small_stack(|| {
        let shapes = [("(", ")"), ("-", ""), ("select(", ")"), ("iif(true,", ")"), ("1+(", ")"), ("(", "*1+1|1)[0]")];
        for (open, close) in shapes.into_iter().chain([("sort(", ").count()"), ("'a'.substring(", ").count()")]) {
            let nested = |depth: usize| format!("{}1{}", open.repeat(depth), close.repeat(depth));
            let deepest = (1..).find(|depth| Expression::parse(&nested(depth + 1)).is_err()).unwrap();
            assert!(deepest >= 20 && run(&nested(deepest)).is_ok(), "{open}");
            assert_eq!(kind(run(&nested(100_000))), Some(ErrorKind::Syntax));
        }
    });
}

#[test]
fn long_chains_and_paths_are_not_nesting() {
    on_small_stack(|| {
        assert_eq!(run(&format!("{}true", "false or ".repeat(50_000))).unwrap(), "true");
        assert_eq!(run(&format!("1{}", ".abs() as Integer + 0".repeat(20))).unwrap(), "1");
        assert_eq!(run(&format!("gender{}", ".first()".repeat(50_000))).unwrap(), "other");
    });
}

#[test]
fn runaway_expressions_reach_the_limit() {
    for text in [
        "1.repeat($this + 1)",
        "1.repeatAll($this)",
        "'ab'.repeat($this + $this)",
        "1 'm'.repeat($this * $this)",
        "descendants().aggregate($total.combine($total), 1)",
        "descendants().aggregate($total.replace('', $total), 'ab')",
        "descendants().aggregate($total.replaceMatches('.', $total), 'ab')",
    ] {
        let expression = Expression::parse(text).unwrap();
        assert_eq!(kind(run_with(&expression, &patient(), &NoHost, steps(200_000))), Some(ErrorKind::Limit), "{text}");
    }
}

#[test]
fn the_sizes_of_strings_and_collections_are_bounded() {
    let mut options = Options::default();
    (options.string_bytes, options.items) = (5, 4);
    for text in ["'abc' + 'def'", "name.given", "name.family.join()"] {
        let expression = Expression::parse(text).unwrap();
        assert_eq!(kind(run_with(&expression, &patient(), &NoHost, options)), Some(ErrorKind::Limit), "{text}");
    }
}

const MANY: usize = 5000;

fn container() -> Tree {
    let contained = (0..MANY).map(|n| ("contained", branch("Basic", [("id", leaf("id", &format!("c{n}")))])));
    branch("Basic", contained)
}

#[test]
fn set_operations_and_searches_take_linear_work() {
    let tree = container();
    for text in [
        "contained.isDistinct()",
        "(contained | contained).count() = contained.count()",
        "contained.id.subsetOf(contained.id)",
        "contained.exclude(contained).empty()",
        "contained.all(id in %resource.descendants().id)",
        "contained.all(%context.contained contains $this)",
        "contained.all(id.length() >= %resource.contained.first().id.length())",
    ] {
        let expression = Expression::parse(text).unwrap();
        assert_eq!(run_with(&expression, &tree, &NoHost, steps(40 * MANY as u64)).as_deref(), Ok("true"), "{text}");
    }
}

#[test]
fn a_memo_spares_later_evaluations_the_search_of_the_same_resource() {
    struct Within<'a>(&'a Tree, &'a Memo);
    impl<'a> Host<'a, &'a Tree> for Within<'a> {
        fn resource(&self) -> Option<&'a Tree> {
            Some(self.0)
        }
        fn memo(&self) -> Option<&Memo> {
            Some(self.1)
        }
    }
    let (tree, other, memo) = (container(), patient(), Memo::default());
    let expression = Expression::parse("$this in %rootResource.contained.id").unwrap();
    let ask = |id, tree, options| run_with(&expression, &leaf("id", id), &Within(tree, &memo), options).unwrap();
    assert_eq!(ask("c1", &tree, Options::default()), "true");
    assert_eq!(ask("c4000", &tree, steps(10)), "true");
    assert_eq!(ask("d", &tree, steps(10)), "false");
    assert_eq!(ask("c1", &other, steps(10)), "false");
}

#[test]
fn a_memo_spares_later_references_the_same_question_of_one_target() {
    struct Linked<'a>(&'a Tree, &'a Tree, Memo);
    impl<'a> Host<'a, &'a Tree> for Linked<'a> {
        fn resolve(&self, reference: &str, _: Option<&'a Tree>) -> Result<Option<&'a Tree>, wof_fhir_path::Error> {
            Ok(Some(if reference == "large" { self.0 } else { self.1 }))
        }
        fn memo(&self) -> Option<&Memo> {
            Some(&self.2)
        }
    }
    let (large, small) = (container(), patient());
    let references = ["large", "small"].map(|text| leaf("uri", text));
    let closed = Expression::parse("resolve().contained.exists(id = 'c4999')").unwrap();
    let open = Expression::parse("resolve().exists(%context = 'small')").unwrap();
    let host = Linked(&large, &small, Memo::default());
    assert_eq!(run_with(&closed, &references[0], &host, Options::default()).unwrap(), "true");
    assert_eq!(run_with(&closed, &references[0], &host, steps(10)).unwrap(), "true");
    assert_eq!(run_with(&closed, &references[1], &host, steps(10)).unwrap(), "false");
    let other = leaf("uri", "other");
    assert_eq!(run_with(&open, &references[1], &host, steps(100)).unwrap(), "true");
    assert_eq!(run_with(&open, &other, &host, steps(100)).unwrap(), "false");
}
