//! Words and numbers as LaTeX that needs no package, with an estimate of their width.

use unicode_normalization::UnicodeNormalization;

use crate::report::escape::one_line;

/// The widths of the characters from the space to the tilde in Computer Modern at 10 pt, in tenths of a point.
#[rustfmt::skip]
const WIDTHS: [u8; 95] = [
    34, 28, 50, 83, 50, 83, 78, 28, 39, 39, 50, 78, 28, 33, 28, 50, 50, 50, 50, 50, 50, 50, 50, 50, 50, 50, 28, 28, 78, 78,
    78, 47, 78, 75, 71, 72, 76, 68, 65, 78, 75, 36, 51, 78, 63, 92, 75, 78, 68, 78, 74, 56, 72, 75, 75, 103, 75, 75, 61, 28,
    50, 28, 50, 40, 28, 50, 56, 44, 56, 44, 31, 50, 56, 28, 31, 53, 28, 83, 56, 50, 56, 53, 39, 39, 39, 56, 53, 72, 53, 53,
    44, 50, 28, 50, 50,
];

/// Points, for a character outside the table, for a symbol or a letter in mathematics, and for a full-width one.
const OTHER: f64 = 7.8;
const WIDE: f64 = 10.5;

/// The size of a subscript beside that of the text, allowing for the wider cut of small type.
const SCRIPT: f64 = 0.9;

/// pdfLaTeX knows these characters only as commands in mathematics.
const MATHEMATICS: &str = "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ϑvartheta ιiota κkappa \
    λlambda μmu µmu νnu ξxi πpi ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta \
    ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega ≤leq ≥geq ≠neq ≈approx ∞infty ⋅cdot √surd ℓell";

/// Greek letters that it has no command for, since they look like these Latin ones.
const LOOKALIKES: &str = "οo ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX";

/// Of the characters up to the end of Latin Extended-A, it lacks these, and of the later ones it has these.
const LATIN_LACKING: &str = "«»ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";
const LATER_KNOWN: &str = "ȘșȚț‐‑‒–—―‖‘’“”†‡•…‰₡₤₦₩₫€₱℃№™\u{2126}←↑→↓";

/// A piece of LaTeX.
#[derive(Clone, Default)]
pub(super) struct Piece {
    pub source: String,
    /// Points at a size of 10 pt, erring on the wide side.
    pub width: f64,
}

pub(super) fn suits_pdflatex(character: char) -> bool {
    (character <= 'ſ' && !LATIN_LACKING.contains(character)) || LATER_KNOWN.contains(character)
}

fn width(text: &str) -> f64 {
    let of = |character: char| match WIDTHS.get((character as usize).wrapping_sub(' ' as usize)) {
        Some(&tenths) => f64::from(tenths) / 10.0,
        None if character >= '\u{2e80}' => WIDE,
        None => OTHER,
    };
    text.chars().map(of).sum()
}

/// A Greek letter or a sign as mathematics, with its accents.
fn mathematics(character: char) -> Option<String> {
    let find = |table: &'static str, wanted: char| table.split(' ').find_map(|entry| entry.strip_prefix(wanted));
    let letter = |wanted| {
        find(MATHEMATICS, wanted).map(|name| format!("\\{name}")).or(find(LOOKALIKES, wanted).map(String::from))
    };
    letter(character).or_else(|| {
        let mut parts = character.nfd();
        let base = letter(parts.next()?)?;
        parts.try_fold(base, |inner, accent| match accent {
            '\u{301}' => Some(format!("\\acute{{{inner}}}")),
            '\u{308}' => Some(format!("\\ddot{{{inner}}}")),
            _ => None,
        })
    })
}

impl Piece {
    /// A user's words, of which nothing is read as a command.
    pub fn text(text: &str) -> Self {
        let text: String = one_line(text).nfc().collect();
        // After the `\\` that ends a row, LaTeX would read these as part of the command.
        let mut source = String::from(if text.trim_start().starts_with(['[', '*']) { "{}" } else { "" });
        for character in text.chars() {
            match character {
                '#' | '$' | '%' | '&' | '_' | '{' | '}' => source.extend(['\\', character]),
                '\\' => source += r"\textbackslash{}",
                '^' => source += r"\textasciicircum{}",
                '~' => source += r"\textasciitilde{}",
                '<' => source += r"\textless{}",
                '>' => source += r"\textgreater{}",
                '|' => source += r"\textbar{}",
                '−' => source += "$-$",
                '⁻' => source += "$^-$",
                '⁺' => source += "$^+$",
                '₀'..='₉' => source += &format!("$_{}$", character as u32 - '₀' as u32),
                '⁰' | '⁴'..='⁹' => source += &format!("$^{}$", character as u32 - '⁰' as u32),
                _ if character.is_ascii() => source.push(character),
                _ => source += &mathematics(character).map_or(character.into(), |symbol| format!("${symbol}$")),
            }
        }
        Self { source, width: width(&text) }
    }

    /// LaTeX as it stands. A command is taken to be as wide as one symbol.
    pub fn verbatim(source: &str) -> Self {
        let source = one_line(source);
        let mut parts = source.split('\\');
        let plain = |part: &str| 1.1 * width(&part.replace(['$', '{', '}', '^', '_'], ""));
        let first = parts.next().map_or(0.0, plain);
        let rest: f64 = parts.map(|part| OTHER + plain(part.trim_start_matches(char::is_alphabetic))).sum();
        Self { width: first + rest, source }
    }

    /// A number as Rust writes it.
    pub fn number(text: &str) -> Self {
        let digits = |text: &str| width(&text.replace('-', "+"));
        match text.split_once('e') {
            Some((mantissa, exponent)) => Self {
                source: format!("${mantissa} \\times 10^{{{exponent}}}$"),
                width: digits(mantissa) + width(" +10") + 2.0 + SCRIPT * digits(exponent),
            },
            None => Self { source: format!("${text}$"), width: digits(text) },
        }
    }

    /// A name, of which `x1`, `x_1` and `x[1,2]` become a letter with a subscript.
    pub fn name(name: &str) -> Self {
        let mut characters = name.chars();
        let letter = characters.next().filter(|first| first.is_alphabetic());
        let letter = letter.and_then(|first| if first.is_ascii() { Some(first.into()) } else { mathematics(first) });
        let rest = characters.as_str();
        let index =
            rest.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).or(rest.strip_prefix('_')).unwrap_or(rest);
        match letter.filter(|_| index.split(',').all(|part| part.parse::<u32>().is_ok())) {
            Some(letter) => Self::subscripted(&letter, index),
            None => Self::text(name),
        }
    }

    pub fn subscripted(letter: &str, index: &str) -> Self {
        let source = if index.len() == 1 { format!("${letter}_{index}$") } else { format!("${letter}_{{{index}}}$") };
        Self { source, width: WIDE + SCRIPT * width(index) }
    }

    pub fn then(self, between: &str, next: &Self) -> Self {
        Self { source: self.source + between + &next.source, width: self.width + width(between) + next.width }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn commands_become_text() {
        assert_eq!(Piece::text(r"\input{x} 5% a_b & $").source, r"\textbackslash{}input\{x\} 5\% a\_b \& \$");
        assert_eq!(Piece::text("η₁ é s⁻¹ ≠").source, r"$\eta$$_1$ é s$^-$¹ $\neq$");
    }

    #[test]
    fn greek_words_need_no_package() {
        assert_eq!(Piece::text("Κόστος").source, r"$K$$\acute{o}$$\sigma$$\tau$$o$$\varsigma$");
        assert!(suits_pdflatex('€') && !suits_pdflatex('₹') && !suits_pdflatex('ą'));
    }

    #[test]
    fn numbered_letters_get_subscripts() {
        let names = ["x1", "F_2", "p[1,12]", "η3", "co2", "x", "x[a]"].map(|name| Piece::name(name).source);
        assert_eq!(names, ["$x_1$", "$F_2$", "$p_{1,12}$", r"$\eta_3$", "co2", "x", "x[a]"]);
    }
}
