//! Every unit atom and prefix of UCUM 2.2, the Unified Code for Units of Measure (Regenstrief Institute, ucum.org).

/// A unit's symbol without a prefix.
pub(super) struct Atom {
    pub(super) code: &'static str,
    /// What it is in other units. Empty for a base unit, and for one that is no multiple of any other: `mol`, an
    /// arbitrary unit such as `[iU]`, or a scale such as `[pH]`.
    pub(super) definition: &'static str,
    takes_prefix: bool,
}

/// What a prefix multiplies by.
#[derive(Clone, Copy)]
pub(super) enum Prefix {
    PowerOfTen(i8),
    PowerOfTwo(u8),
}

/// The prefix and the atom that a symbol is made of.
pub(super) fn split(symbol: &str) -> Option<(Prefix, &'static Atom)> {
    let prefixed = |length| {
        let (start, rest) = symbol.split_at_checked(length)?;
        Some((prefix(start)?, atom(rest).filter(|atom| atom.takes_prefix)?))
    };
    atom(symbol).map(|atom| (Prefix::PowerOfTen(0), atom)).or_else(|| prefixed(1)).or_else(|| prefixed(2))
}

fn prefix(code: &str) -> Option<Prefix> {
    const SMALL: &[u8] = b"munpfazy";
    const LARGE: &[u8] = b"kMGTPEZY";
    let rank = |letters: &[u8], letter| letters.iter().position(|known| *known == letter).map(|at| at as i8 + 1);
    Some(match *code.as_bytes() {
        [b'c'] => Prefix::PowerOfTen(-2),
        [b'd'] => Prefix::PowerOfTen(-1),
        [b'd', b'a'] => Prefix::PowerOfTen(1),
        [b'h'] => Prefix::PowerOfTen(2),
        [letter] => Prefix::PowerOfTen(3 * rank(SMALL, letter).map(|rank| -rank).or_else(|| rank(LARGE, letter))?),
        [letter, b'i'] => Prefix::PowerOfTwo(10 * rank(b"KMGT", letter)?.unsigned_abs()),
        _ => return None,
    })
}

fn atom(code: &str) -> Option<&'static Atom> {
    let key = key(code);
    let first = KEYS.partition_point(|known| *known < key);
    let candidates = KEYS[first..].iter().zip(&ATOMS[first..]).take_while(|(known, _)| **known == key);
    candidates.map(|(_, atom)| atom).find(|atom| atom.code == code)
}

/// A code's first eight bytes, which sort as the code does and compare at once.
const fn key(code: &str) -> u64 {
    let (bytes, mut key, mut at) = (code.as_bytes(), 0, 0);
    while at < bytes.len() && at < 8 {
        key |= (bytes[at] as u64) << (56 - 8 * at);
        at += 1;
    }
    key
}

static KEYS: [u64; ATOMS.len()] = {
    let (mut keys, mut at) = ([0; ATOMS.len()], 0);
    while at < keys.len() {
        keys[at] = key(ATOMS[at].code);
        at += 1;
    }
    keys
};

/// A metric atom: one that takes a prefix.
const fn m(code: &'static str, definition: &'static str) -> Atom {
    Atom { code, definition, takes_prefix: true }
}

/// A plain atom.
const fn p(code: &'static str, definition: &'static str) -> Atom {
    Atom { code, definition, takes_prefix: false }
}

/// In the order of their codes' bytes.
#[rustfmt::skip]
pub(super) static ATOMS: [Atom; 312] = [
    p("%", "10*-2"), p("%[slope]", ""), p("'", "deg/60"), p("''", "'/60"), p("10*", ""), p("10^", ""), m("A", "C/s"),
    p("AU", "149597870691.10*-6.Mm"), p("Ao", "10*-1.nm"), m("B", ""), m("B[10.nV]", ""), m("B[SPL]", ""),
    m("B[V]", ""), m("B[W]", ""), m("B[kW]", ""), m("B[mV]", ""), m("B[uV]", ""), m("Bd", "/s"), m("Bi", "10.A"),
    m("Bq", "s-1"), m("By", "8.bit"), m("C", ""), m("Cel", ""), m("Ci", "37.10*9.Bq"), m("F", "C/V"), m("G", "10*-4.T"),
    m("Gal", "cm/s2"), m("Gb", "Oe.cm"), m("Gy", "J/kg"), m("H", "Wb/A"), m("Hz", "s-1"), m("J", "N.m"), m("K", ""),
    m("Ky", "cm-1"), m("L", "l"), m("Lmb", "cd/cm2/[pi]"), m("Mx", "10*-8.Wb"), m("N", "kg.m/s2"), m("Np", ""),
    m("Oe", "250/[pi].A/m"), m("Ohm", "V/A"), m("P", "dyn.s/cm2"), m("Pa", "N/m2"), m("R", "258.10*-6.C/kg"),
    m("RAD", "100.erg/g"), m("REM", "RAD"), m("S", "Ohm-1"), m("St", "cm2/s"), m("Sv", "J/kg"), m("T", "Wb/m2"),
    m("U", "umol/min"), m("V", "J/C"), m("W", "J/s"), m("Wb", "V.s"), p("[APL'U]", ""), p("[AU]", ""),
    p("[Amb'a'1'U]", ""), p("[BAU]", ""), p("[Btu]", "[Btu_th]"), p("[Btu_39]", "105967.10*-5.kJ"),
    p("[Btu_59]", "10548.10*-4.kJ"), p("[Btu_60]", "105468.10*-5.kJ"), p("[Btu_IT]", "105505585262.10*-11.kJ"),
    p("[Btu_m]", "105587.10*-5.kJ"), p("[Btu_th]", "105435.10*-5.kJ"), p("[CCID_50]", ""), p("[CFU]", ""),
    p("[Cal]", "kcal_th"), p("[Ch]", "mm/3"), p("[D'ag'U]", ""), p("[EID_50]", ""), p("[ELU]", ""), p("[EU]", ""),
    p("[FEU]", ""), p("[FFU]", ""), p("[FNU]", "1"), p("[GPL'U]", ""), m("[G]", "66743.10*-15.m3.kg-1.s-2"),
    p("[HPF]", "1"), p("[HP]", "550.[ft_i].[lbf_av]/s"), p("[IR]", ""), m("[IU]", "[iU]"), p("[LPF]", "100"),
    p("[Lf]", ""), p("[MET]", "35.10*-1.mL/min/kg"), p("[MPL'U]", ""), p("[NTU]", "1"), p("[PFU]", ""), p("[PNU]", ""),
    p("[PRU]", "mm[Hg].s/ml"), p("[S]", "10*-13.s"), p("[TCID_50]", ""), p("[USP'U]", ""),
    p("[acr_br]", "4840.[yd_br]2"), p("[acr_us]", "160.[rd_us]2"), p("[anti'Xa'U]", ""), p("[arb'U]", ""),
    p("[bbl_us]", "42.[gal_us]"), p("[bdsk'U]", ""), p("[beth'U]", ""), p("[bf_i]", "144.[in_i]3"),
    p("[bu_br]", "4.[pk_br]"), p("[bu_us]", "215042.10*-2.[in_i]3"), m("[c]", "299792458.m/s"), p("[car_Au]", "/24"),
    p("[car_m]", "2.10*-1.g"), p("[cft_i]", "[ft_i]3"), p("[ch_br]", "4.[rd_br]"), p("[ch_us]", "4.[rd_us]"),
    p("[cicero]", "12.[didot]"), p("[cin_i]", "[in_i]3"), p("[cml_i]", "[pi]/4.[mil_i]2"), p("[cr_i]", "128.[ft_i]3"),
    p("[crd_us]", "128.[ft_i]3"), p("[cup_m]", "240.mL"), p("[cup_us]", "16.[tbs_us]"), p("[cyd_i]", "[yd_i]3"),
    p("[degF]", ""), p("[degR]", "5.K/9"), p("[degRe]", ""), p("[den]", "g/9/km"), p("[didot]", "[ligne]/6"),
    p("[diop]", "/m"), p("[dpt_us]", "[dqt_us]/2"), p("[dqt_us]", "[pk_us]/8"), p("[dr_ap]", "3.[sc_ap]"),
    p("[dr_av]", "[oz_av]/16"), p("[drp]", "ml/20"), p("[dye'U]", ""), m("[e]", "1602176634.10*-28.C"),
    m("[eps_0]", "8854187817.10*-21.F/m"), p("[fdr_br]", "[foz_br]/8"), p("[fdr_us]", "[foz_us]/8"),
    p("[foz_br]", "[gil_br]/5"), p("[foz_m]", "30.mL"), p("[foz_us]", "[gil_us]/4"), p("[ft_br]", "12.[in_br]"),
    p("[ft_i]", "12.[in_i]"), p("[ft_us]", "1200.m/3937"), p("[fth_br]", "6.[ft_br]"), p("[fth_i]", "6.[ft_i]"),
    p("[fth_us]", "6.[ft_us]"), p("[fur_us]", "40.[rd_us]"), m("[g]", "980665.10*-5.m/s2"),
    p("[gal_br]", "454609.10*-5.l"), p("[gal_us]", "231.[in_i]3"), p("[gal_wi]", "[bu_us]/8"),
    p("[gil_br]", "[pt_br]/4"), p("[gil_us]", "[pt_us]/4"), p("[gr]", "6479891.10*-5.mg"),
    m("[h]", "662607015.10*-42.J.s"), p("[hd_i]", "4.[in_i]"), p("[hnsf'U]", "1"), p("[hp'_C]", ""), p("[hp'_M]", ""),
    p("[hp'_Q]", ""), p("[hp'_X]", ""), p("[hp_C]", ""), p("[hp_M]", ""), p("[hp_Q]", ""), p("[hp_X]", ""),
    m("[iU]", ""), p("[in_br]", "2539998.10*-6.cm"), p("[in_i'H2O]", "m[H2O].[in_i]/m"),
    p("[in_i'Hg]", "m[Hg].[in_i]/m"), p("[in_i]", "254.10*-2.cm"), p("[in_us]", "[ft_us]/12"),
    m("[k]", "1380649.10*-29.J/K"), p("[ka'U]", ""), p("[kn_br]", "[nmi_br]/h"), p("[kn_i]", "[nmi_i]/h"),
    p("[knk'U]", ""), p("[kp_C]", ""), p("[kp_M]", ""), p("[kp_Q]", ""), p("[kp_X]", ""), p("[lb_ap]", "12.[oz_ap]"),
    p("[lb_av]", "7000.[gr]"), p("[lb_tr]", "12.[oz_tr]"), p("[lbf_av]", "[lb_av].[g]"), p("[lcwt_av]", "112.[lb_av]"),
    p("[ligne]", "[pouce]/12"), p("[lk_br]", "[ch_br]/100"), p("[lk_us]", "[ch_us]/100"), p("[lne]", "[in_i]/12"),
    p("[lton_av]", "20.[lcwt_av]"), m("[ly]", "[c].a_j"), p("[m/s2/Hz^(1/2)]", ""), m("[m_e]", "91093837139.10*-41.kg"),
    m("[m_p]", "167262192595.10*-38.kg"), p("[mclg'U]", ""), p("[mesh_i]", "/[in_i]"), p("[mi_br]", "5280.[ft_br]"),
    p("[mi_i]", "5280.[ft_i]"), p("[mi_us]", "8.[fur_us]"), p("[mil_i]", "10*-3.[in_i]"),
    p("[mil_us]", "10*-3.[in_us]"), p("[min_br]", "[fdr_br]/60"), p("[min_us]", "[fdr_us]/60"),
    m("[mu_0]", "4.[pi].10*-7.N/A2"), p("[nmi_br]", "6080.[ft_br]"), p("[nmi_i]", "1852.m"), p("[oz_ap]", "8.[dr_ap]"),
    p("[oz_av]", "[lb_av]/16"), p("[oz_m]", "28.g"), p("[oz_tr]", "20.[pwt_tr]"), p("[p'diop]", ""), p("[pH]", ""),
    p("[pc_br]", "25.10*-1.[ft_br]"), p("[pca]", "12.[pnt]"), p("[pca_pr]", "12.[pnt_pr]"),
    p("[pi]", "3141592653589793238.10*-18"), p("[pied]", "3248.10*-2.cm"), p("[pk_br]", "2.[gal_br]"),
    p("[pk_us]", "[bu_us]/4"), p("[pnt]", "[lne]/6"), p("[pnt_pr]", "13837.10*-6.[in_i]"), p("[pouce]", "[pied]/12"),
    p("[ppb]", "10*-9"), p("[ppm]", "10*-6"), p("[ppth]", "10*-3"), p("[pptr]", "10*-12"),
    p("[psi]", "[lbf_av]/[in_i]2"), p("[pt_br]", "[qt_br]/2"), p("[pt_us]", "[qt_us]/2"), p("[pwt_tr]", "24.[gr]"),
    p("[qt_br]", "[gal_br]/4"), p("[qt_us]", "[gal_us]/4"), p("[rch_us]", "100.[ft_us]"),
    p("[rd_br]", "165.10*-1.[ft_br]"), p("[rd_us]", "165.10*-1.[ft_us]"), p("[rlk_us]", "[rch_us]/100"),
    p("[sc_ap]", "20.[gr]"), p("[sct]", "[mi_us]2"), p("[scwt_av]", "100.[lb_av]"), p("[sft_i]", "[ft_i]2"),
    p("[sin_i]", "[in_i]2"), p("[smgy'U]", ""), p("[smi_us]", "[mi_us]2"), p("[smoot]", "67.[in_i]"),
    p("[srd_us]", "[rd_us]2"), p("[ston_av]", "20.[scwt_av]"), p("[stone_av]", "14.[lb_av]"), p("[syd_i]", "[yd_i]2"),
    p("[tb'U]", ""), p("[tbs_m]", "15.mL"), p("[tbs_us]", "[foz_us]/2"), p("[todd'U]", ""), p("[tsp_m]", "5.mL"),
    p("[tsp_us]", "[tbs_us]/3"), p("[twp]", "36.[sct]"), p("[wood'U]", "mm[Hg].min/L"), p("[yd_br]", "3.[ft_br]"),
    p("[yd_i]", "3.[ft_i]"), p("[yd_us]", "3.[ft_us]"), p("a", "a_j"), p("a_g", "3652425.10*-4.d"),
    p("a_j", "36525.10*-2.d"), p("a_t", "36524219.10*-5.d"), m("ar", "100.m2"), p("atm", "101325.Pa"),
    p("att", "kgf/cm2"), p("b", "100.fm2"), m("bar", "10*5.Pa"), m("bit", "1"), p("bit_s", ""), m("cal", "cal_th"),
    m("cal_IT", "41868.10*-4.J"), m("cal_[15]", "41858.10*-4.J"), m("cal_[20]", "41819.10*-4.J"),
    m("cal_m", "419002.10*-5.J"), m("cal_th", "4184.10*-3.J"), m("cd", ""), p("circ", "2.[pi].rad"), p("d", "24.h"),
    p("deg", "2.[pi].rad/360"), m("dyn", "g.cm/s2"), m("eV", "[e].V"), m("eq", "mol"), m("erg", "dyn.cm"), m("g", ""),
    m("g%", "g/dl"), m("gf", "g.[g]"), p("gon", "9.10*-1.deg"), p("h", "60.min"), m("kat", "mol/s"), m("l", "dm3"),
    m("lm", "cd.sr"), m("lx", "lm/m2"), m("m", ""), m("m[H2O]", "980665.10*-5.kPa"), m("m[Hg]", "133322.10*-3.kPa"),
    m("mho", "S"), p("min", "60.s"), p("mo", "mo_j"), p("mo_g", "a_g/12"), p("mo_j", "a_j/12"),
    p("mo_s", "2953059.10*-5.d"), m("mol", ""), m("osm", "mol"), m("pc", "3085678.10*10.m"), m("ph", "10*-4.lx"),
    m("rad", ""), m("s", ""), m("sb", "cd/cm2"), p("sph", "4.[pi].sr"), m("sr", "rad2"), m("st", "m3"),
    m("t", "1000.kg"), m("tex", "g/km"), m("u", "16605390666.10*-34.g"), p("wk", "7.d"),
];
