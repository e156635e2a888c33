//! Gives one id to each element that generators name in two ways.

use super::row::Row;

/// The element that a slice divides, or the slice that a reslice does.
pub fn sliced_id(id: &str) -> Option<&str> {
    let (sliced, name) = id.rsplit_once([':', '/'])?;
    (!name.contains('.')).then_some(sliced)
}

/// An element that has a slice name, though nothing slices it, is simply the element.
pub fn drop_lone_names(rows: &mut Vec<Row>) {
    let is_lone = |id: &str, rows: &[Row]| sliced_id(id).is_some_and(|plain| rows.iter().all(|row| row.id != plain));
    while let Some(named) = rows.iter().map(|row| row.id.clone()).find(|id| is_lone(id, rows)) {
        unslice(rows, &named);
    }
}

/// Where every value of a choice is in its one slice, the slice's rules are the choice's.
pub fn fold_sole_type_slices(rows: &mut Vec<Row>) {
    let sole_slice = |choice: &Row, rows: &[Row]| {
        let is_closed = choice.slicing.as_ref().is_some_and(|slicing| slicing.rules == "closed");
        let slices: Vec<_> = rows.iter().filter(|slice| sliced_id(&slice.id) == Some(&choice.id)).collect();
        let [only] = slices.as_slice() else { return None };
        (is_closed || choice.types.len() == 1).then(|| only.id.clone())
    };
    while let Some(slice) = rows.iter().filter(|row| row.id.ends_with("[x]")).find_map(|row| sole_slice(row, rows)) {
        rows.iter_mut().filter(|row| sliced_id(&slice) == Some(&row.id)).for_each(|choice| choice.slicing = None);
        unslice(rows, &slice);
    }
}

/// Moves the rows of a slice to the sliced element, joining each with the row that is there.
fn unslice(rows: &mut Vec<Row>, slice: &str) {
    let plain = sliced_id(slice).unwrap_or(slice);
    for mut row in std::mem::take(rows) {
        let below = row.id.strip_prefix(slice).filter(|rest| rest.is_empty() || rest.starts_with('.'));
        let Some(id) = below.map(|below| format!("{plain}{below}")) else {
            rows.push(row);
            continue;
        };
        row.id = id;
        match rows.iter_mut().find(|general| general.id == row.id) {
            Some(general) => {
                row.add(general.clone());
                *general = row;
            }
            None => rows.push(row),
        }
    }
}
