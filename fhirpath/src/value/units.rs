//! Reads UCUM unit expressions over the atoms that clinical data commonly uses.

use rust_decimal::Decimal;

/// A unit as a multiple of base units: `(value + shift) × times ÷ over × 10^exponent`.
#[derive(Clone, Copy)]
pub(super) struct Unit {
    pub(super) shift: Decimal,
    pub(super) times: Decimal,
    pub(super) over: Decimal,
    pub(super) exponent: i32,
    /// The power of each of [`BASES`].
    pub(super) dimensions: [i8; BASES.len()],
}

/// UCUM's base units; then amounts that convert to nothing else; then the calendar's month, which has no fixed length.
const BASES: [&str; 11] = ["m", "s", "g", "rad", "K", "C", "cd", "mol", "[iU]", "[arb'U]", "month"];

const PREFIXES: [(&str, i32); 20] = [
    ("m", -3),
    ("k", 3),
    ("c", -2),
    ("u", -6),
    ("da", 1),
    ("d", -1),
    ("n", -9),
    ("p", -12),
    ("f", -15),
    ("a", -18),
    ("z", -21),
    ("y", -24),
    ("h", 2),
    ("M", 6),
    ("G", 9),
    ("T", 12),
    ("P", 15),
    ("E", 18),
    ("Z", 21),
    ("Y", 24),
];

/// Atoms that take a prefix, each as `code=definition`.
const METRIC: &str = "L=dm3 l=dm3 ar=100.m2 t=1000.kg sr=rad2 Hz=/s N=kg.m/s2 Pa=N/m2 J=N.m W=J/s A=C/s V=J/C F=C/V \
    Ohm=V/A S=/Ohm Wb=V.s T=Wb/m2 H=Wb/A lm=cd.sr lx=lm/m2 Bq=/s Gy=J/kg Sv=J/kg Ci=37.10*9.Bq bar=10*5.Pa \
    m[Hg]=133322.Pa m[H2O]=980665.10*-2.Pa cal=4184.mJ dyn=g.cm/s2 erg=dyn.cm eq=mol osm=mol kat=mol/s U=umol/min \
    [IU]=[iU] g%=g/dL";

/// Atoms that take none.
const PLAIN: &str = "%=/100 [ppth]=10*-3 [ppm]=10*-6 [ppb]=10*-9 min=60.s h=60.min d=24.h wk=7.d a=36525.d/100 a_j=a \
    mo=a/12 mo_j=mo a_g=3652425.d/10000 mo_g=a_g/12 [in_i]=254.10*-2.cm [ft_i]=12.[in_i] [yd_i]=3.[ft_i] \
    [mi_i]=5280.[ft_i] [nmi_i]=1852.m [sin_i]=[in_i]2 [sft_i]=[ft_i]2 [cin_i]=[in_i]3 [cft_i]=[ft_i]3 \
    [gr]=6479891.10*-5.mg [lb_av]=7000.[gr] [oz_av]=[lb_av]/16 [dr_av]=[oz_av]/16 [stone_av]=14.[lb_av] \
    [oz_tr]=480.[gr] [gal_us]=231.[in_i]3 [qt_us]=[gal_us]/4 [pt_us]=[qt_us]/2 [foz_us]=[pt_us]/16 \
    [tbs_us]=[foz_us]/2 [tsp_us]=[tbs_us]/3 [cup_us]=16.[tbs_us] [gal_br]=454609.10*-5.L [pt_br]=[gal_br]/8 \
    [foz_br]=[pt_br]/20 [drp]=mL/20 [Cal]=kcal atm=101325.Pa [lbf_av]=980665.10*-5.[lb_av].m/s2 \
    [psi]=[lbf_av]/[in_i]2 [in_i'Hg]=m[Hg].[in_i]/m [degR]=5.K/9 Ao=10*-10.m [diop]=/m \
    [pi]=314159265358979.10*-14 deg=[pi].rad/180";

const MAX_DEPTH: u8 = 16;

impl Unit {
    const ONE: Self = Self {
        shift: Decimal::ZERO,
        times: Decimal::ONE,
        over: Decimal::ONE,
        exponent: 0,
        dimensions: [0; BASES.len()],
    };

    /// `None` for what is not UCUM, or uses an atom that is not known here.
    pub(super) fn parse(code: &str) -> Option<Self> {
        // These two scales do not start at zero, so they have a meaning only on their own.
        match code {
            "Cel" => Some(Self { shift: Decimal::new(27315, 2), ..Self::parse("K")? }),
            "[degF]" => Some(Self { shift: Decimal::new(45967, 2), ..Self::parse("[degR]")? }),
            _ => whole(code, 0),
        }
    }

    fn times(mut self, other: Self, power: i8) -> Option<Self> {
        let (times, over) = if power < 0 { (other.over, other.times) } else { (other.times, other.over) };
        for _ in 0..power.unsigned_abs() {
            (self.times, self.over) = (self.times.checked_mul(times)?, self.over.checked_mul(over)?);
        }
        self.exponent = self.exponent.checked_add(other.exponent.checked_mul(power.into())?)?;
        for (ours, theirs) in self.dimensions.iter_mut().zip(other.dimensions) {
            *ours = ours.checked_add(theirs.checked_mul(power)?)?;
        }
        Some(self)
    }
}

fn whole(mut code: &str, depth: u8) -> Option<Unit> {
    term(&mut code, depth).filter(|_| code.is_empty())
}

fn eat(rest: &mut &str, symbol: char) -> bool {
    rest.strip_prefix(symbol).map(|tail| *rest = tail).is_some()
}

fn term(rest: &mut &str, depth: u8) -> Option<Unit> {
    if depth > MAX_DEPTH {
        return None;
    }
    let (mut unit, mut divides) = (Unit::ONE, eat(rest, '/'));
    loop {
        unit = unit.times(component(rest, depth)?, if divides { -1 } else { 1 })?;
        divides = eat(rest, '/');
        if !divides && !eat(rest, '.') {
            return Some(unit);
        }
    }
}

fn component(rest: &mut &str, depth: u8) -> Option<Unit> {
    let unit = if eat(rest, '(') {
        term(rest, depth + 1).filter(|_| eat(rest, ')'))?
    } else if rest.starts_with('{') {
        Unit::ONE
    } else {
        let (symbol, tail) = rest.split_at(rest.find(['.', '/', '{', ')']).unwrap_or(rest.len()));
        *rest = tail;
        raised(symbol, depth)?
    };
    if eat(rest, '{') {
        *rest = rest.split_once('}')?.1;
    }
    Some(unit)
}

/// A whole number, or a symbol with an optional exponent.
fn raised(symbol: &str, depth: u8) -> Option<Unit> {
    let name = symbol.trim_end_matches(|c: char| c.is_ascii_digit());
    if name.is_empty() {
        return Some(Unit { times: symbol.parse::<u64>().ok().filter(|n| *n > 0)?.into(), ..Unit::ONE });
    }
    let name = name.strip_suffix(['+', '-']).unwrap_or(name);
    let power = match symbol.strip_prefix(name)? {
        "" => 1,
        digits => digits.parse().ok()?,
    };
    Unit::ONE.times(prefixed(name, depth)?, power)
}

fn prefixed(name: &str, depth: u8) -> Option<Unit> {
    if matches!(name, "10*" | "10^") {
        return Some(Unit { exponent: 1, ..Unit::ONE });
    }
    metric(name, depth).or_else(|| defined(PLAIN, name, depth)).or_else(|| {
        PREFIXES.iter().find_map(|(prefix, exponent)| {
            let unit = metric(name.strip_prefix(prefix)?, depth)?;
            Some(Unit { exponent: unit.exponent + exponent, ..unit })
        })
    })
}

fn metric(name: &str, depth: u8) -> Option<Unit> {
    if BASES.contains(&name) {
        return Some(Unit { dimensions: BASES.map(|base| i8::from(base == name)), ..Unit::ONE });
    }
    defined(METRIC, name, depth)
}

fn defined(table: &str, name: &str, depth: u8) -> Option<Unit> {
    whole(table.split(' ').find_map(|row| row.strip_prefix(name)?.strip_prefix('='))?, depth + 1)
}
