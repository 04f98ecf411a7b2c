"""The works that the methods come from, as text, BibTeX and RIS."""

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Reference:
    key: str
    authors: tuple[str, ...]  # each as “Surname, I. N.”
    title: str
    journal: str  # for a book, its publisher
    year: int
    volume: str = ""
    pages: str = ""  # such as “101-104”
    doi: str = ""
    is_book: bool = False

    @property
    def text(self) -> str:
        names = (each.partition(", ") for each in self.authors)
        authors = ", ".join(f"{last} {re.sub('[. ]', '', first)}" for last, _, first in names)
        place = f";{self.volume}:{self.pages.replace('-', '–')}" if self.volume else ""
        doi = f" doi:{self.doi}" if self.doi else ""
        source = self.journal if self.volume else f"{self.journal},"
        return f"{authors}. {self.title}. {source} {self.year}{place}.{doi}"


def _bibtex(reference: Reference) -> str:
    entries = {
        "author": " and ".join(reference.authors),
        "title": f"{{{reference.title}}}",
        "publisher" if reference.is_book else "journal": reference.journal,
        "year": str(reference.year),
        "volume": reference.volume,
        "pages": reference.pages.replace("-", "--"),
        "doi": reference.doi,
    }
    lines = "".join(f"  {name} = {{{text}}},\n" for name, text in entries.items() if text)
    return f"@{'book' if reference.is_book else 'article'}{{{reference.key},\n{lines}}}\n"


def _ris(reference: Reference) -> str:
    first_page, _, last_page = reference.pages.partition("-")
    tags = [
        ("TY", "BOOK" if reference.is_book else "JOUR"),
        *(("AU", author) for author in reference.authors),
        ("TI", reference.title),
        ("PB" if reference.is_book else "JO", reference.journal),
        ("PY", str(reference.year)),
        *(("VL", reference.volume), ("SP", first_page), ("EP", last_page), ("DO", reference.doi)),
    ]
    return "".join(f"{tag}  - {text}\n" for tag, text in tags if text) + "ER  - \n"


def in_each_style(references: list[Reference]) -> dict[str, str]:
    return {
        "References": "\n".join(each.text for each in references),
        "BibTeX": "\n".join(map(_bibtex, references)),
        "RIS": "\n".join(map(_ris, references)),
    }


KULINSKAYA_HOAGLIN = Reference(
    "kulinskaya2025",
    ("Kulinskaya, E.", "Hoaglin, D. C."),
    "Point and interval estimators of a changepoint in stochastical dominance between two "
    "distributions",
    "arXiv:2512.08823",
    2025,
    doi="10.48550/arXiv.2512.08823",
)
FIELLER = Reference(
    "fieller1954",
    ("Fieller, E. C.",),
    "Some problems in interval estimation",
    "Journal of the Royal Statistical Society, Series B",
    *(1954, "16", "175-185", "10.1111/j.2517-6161.1954.tb00159.x"),
)
WEERAHANDI = Reference(
    "weerahandi1993",
    ("Weerahandi, S.",),
    "Generalized confidence intervals",
    "Journal of the American Statistical Association",
    *(1993, "88", "899-905", "10.1080/01621459.1993.10476355"),
)
PERNG_LITTELL = Reference(
    "perng1976",
    ("Perng, S. K.", "Littell, R. C."),
    "A test of equality of two normal population means and variances",
    "Journal of the American Statistical Association",
    *(1976, "71", "968-971", "10.1080/01621459.1976.10480978"),
)
WILSON_HILFERTY = Reference(
    "wilson1931",
    ("Wilson, E. B.", "Hilferty, M. M."),
    "The distribution of chi-square",
    "Proceedings of the National Academy of Sciences",
    *(1931, "17", "684-688", "10.1073/pnas.17.12.684"),
)
WAN = Reference(
    "wan2014",
    ("Wan, X.", "Wang, W.", "Liu, J.", "Tong, T."),
    "Estimating the sample mean and standard deviation from the sample size, median, range and/or "
    "interquartile range",
    "BMC Medical Research Methodology",
    *(2014, "14", "135", "10.1186/1471-2288-14-135"),
)
WESTFALL_YOUNG = Reference(
    "westfall1993",
    ("Westfall, P. H.", "Young, S. S."),
    "Resampling-Based Multiple Testing: Examples and Methods for p-Value Adjustment",
    "Wiley",
    1993,
    is_book=True,
)
SHAPIRO_WILK = Reference(
    "shapiro1965",
    ("Shapiro, S. S.", "Wilk, M. B."),
    "An analysis of variance test for normality (complete samples)",
    "Biometrika",
    *(1965, "52", "591-611", "10.1093/biomet/52.3-4.591"),
)
NEWCOMBE = Reference(
    "newcombe1998",
    ("Newcombe, R. G.",),
    "Interval estimation for the difference between independent proportions: comparison of eleven "
    "methods",
    "Statistics in Medicine",
    *(1998, "17", "873-890", "10.1002/(SICI)1097-0258(19980430)17:8<873::AID-SIM779>3.0.CO;2-I"),
)
BRUNNER_MUNZEL = Reference(
    "brunner2000",
    ("Brunner, E.", "Munzel, U."),
    "The nonparametric Behrens-Fisher problem: asymptotic theory and a small-sample approximation",
    "Biometrical Journal",
    *(2000, "42", "17-25", "10.1002/(SICI)1521-4036(200001)42:1<17::AID-BIMJ17>3.0.CO;2-U"),
)
HEDGES = Reference(
    "hedges1981",
    ("Hedges, L. V.",),
    "Distribution theory for Glass's estimator of effect size and related estimators",
    "Journal of Educational Statistics",
    *(1981, "6", "107-128", "10.3102/10769986006002107"),
)
WELCH = Reference(
    "welch1947",
    ("Welch, B. L.",),
    "The generalization of ‘Student's’ problem when several different population variances are "
    "involved",
    "Biometrika",
    *(1947, "34", "28-35", "10.1093/biomet/34.1-2.28"),
)
VIECHTBAUER = Reference(
    "viechtbauer2005",
    ("Viechtbauer, W.",),
    "Bias and efficiency of meta-analytic variance estimators in the random-effects model",
    "Journal of Educational and Behavioral Statistics",
    *(2005, "30", "261-293", "10.3102/10769986030003261"),
)
KNAPP_HARTUNG = Reference(
    "knapp2003",
    ("Knapp, G.", "Hartung, J."),
    "Improved tests for a random effects meta-regression with a single covariate",
    "Statistics in Medicine",
    *(2003, "22", "2693-2710", "10.1002/sim.1482"),
)
HIGGINS_THOMPSON = Reference(
    "higgins2002",
    ("Higgins, J. P. T.", "Thompson, S. G."),
    "Quantifying heterogeneity in a meta-analysis",
    "Statistics in Medicine",
    *(2002, "21", "1539-1558", "10.1002/sim.1186"),
)
HIGGINS_SPIEGELHALTER = Reference(
    "higgins2009",
    ("Higgins, J. P. T.", "Thompson, S. G.", "Spiegelhalter, D. J."),
    "A re-evaluation of random-effects meta-analysis",
    "Journal of the Royal Statistical Society, Series A",
    *(2009, "172", "137-159", "10.1111/j.1467-985X.2008.00552.x"),
)
NAKAGAWA = Reference(
    "nakagawa2015",
    (
        *("Nakagawa, S.", "Poulin, R.", "Mengersen, K.", "Reinhold, K.", "Engqvist, L."),
        *("Lagisz, M.", "Senior, A. M."),
    ),
    "Meta-analysis of variation: ecological and evolutionary applications and beyond",
    "Methods in Ecology and Evolution",
    *(2015, "6", "143-152", "10.1111/2041-210X.12309"),
)
