"""The words around a formula, by what they do to it. Any other word may change its meaning."""

import re


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# All that follows is assumed or defined, up to "then", and it lasts beyond the sentence.
SUPPOSING = _words("let suppose assume fix consider define set put write denote throughout here")
# The next formula is a hypothesis, whatever words come first.
CONDITIONAL = _words("if when whenever provided assuming supposing given once")
# The next formula is a condition, if only FILLERS come first.
QUALIFYING = _words(
    """for with where under at on case all every any each arbitrary choosing taking setting letting
    using"""
)
# These point to a hypothesis elsewhere, unless a condition follows.
RESTRICTING = CONDITIONAL | _words("under case where setting")
UNIVERSAL = _words("all every any each arbitrary")
FILLERS = _words(
    """the a an that of fixed function functions parameter special assumption real number numbers"""
)
# A symbol that stands alone before one of these is given a meaning.
NAMING = _words("is are be denote denotes stand stands")
# The paper's own meaning, recalled.
RECALLING = {r"\gamma": _words("euler eulers euler-mascheroni"), r"\Gamma": _words("gamma")}
# What is supposed lasts beyond its section.
LASTING = _words("throughout henceforth sequel")
# The conditions of the sentence before still hold.
INFERRING = _words("then thus hence therefore consequently so particular")
# A proof may derive what is false.
INDIRECT = _words("contradiction contradicts contradicting contrary absurd impossible")
# The formula before is a hypothesis or a definition.
IMPLYING = _words("implies imply entails defines gives yields leads shows")

# The sentence does not assert its formulas as they stand.
DENYING = _words(
    """not no never neither nor cannot isnt doesnt dont false untrue fail fails failed wrong wrongly
    incorrect incorrectly erroneous erroneously mistakenly mistake misprint typo contradiction
    contradicts contradicting absurd impossible would were whether unless except iff exist exists
    some equivalent equivalently solution solutions solve solves solving instead rather violated"""
)
# The sentence may choose a model for those after it.
SETTING = _words(
    """model models example family case cases process armax ar mori moris special restrict
    specialize specialise setting situation assumed assumption assumptions choice choose take
    wlog generality henceforth sequel dependence dependent"""
)

NEUTRAL = _words(
    """a an the this that these those it its we us our one they their there is are be been being
    has have having had will do does and also as by from in into of to so then thus
    hence therefore consequently moreover furthermore further additionally addition finally first
    second next last lastly now again indeed clearly obviously evidently trivially similarly
    likewise analogously particular particularly fact namely ie note noting notice observe recall
    remark remarkably interestingly see seen get gets obtain obtains obtained find finds found
    give gives yield yields show shows shown reveal reveals follow follows following hold holds
    true valid read reads become becomes reduce reduces simplify simplifies simplified equal equals
    satisfy satisfies conclude deduce derive derived arrive lead leads prove proves proved verify
    verifies verified check checks checked compute computes computed calculate evaluate evaluates
    evaluating record state states claim know known well well-known easy easily readily directly
    direct short simple straightforward elementary standard brief quick little routine tedious
    immediate immediately explicit explicitly exactly precisely specifically more numerically
    numerical computation computations calculation calculations algebra integration parts
    inspection substitution identity identities formula formulas expression relation equality
    inequality inequalities bound bounds bounded upper lower estimate result results consequence
    property statement lemma theorem proposition corollary proof definition section appendix above
    below previous preceding later use used useful equation reference completeness convenience
    new closed form value values constant factor entry entries matrix variance variances covariance
    asymptotic estimator estimators consistent unbiased gamma function functions summary altogether
    overall together turn turns out which since because both moment moments mean real number
    numbers fixed parameter admissible always"""
)
KNOWN = NEUTRAL | SUPPOSING | CONDITIONAL | QUALIFYING | IMPLYING

IID = "iid"
_DATA = r"(data|observations?|samples?|sequences?|series|(random )?variables|case|setting)"
_INDEPENDENT = r"(serially )?(iid|independent( and identically distributed)?)"
_PHRASES = {
    rf"\b({_DATA} (is|are) {_INDEPENDENT}|{_INDEPENDENT} {_DATA}|(serial )?independence)\b": IID,
    r"\b(if and only if|only if|only when|only for|(precisely|exactly) (if|when))\b": "iff",
    r"\b(as long as|as soon as)\b": "if",
    r"\b(regardless of|irrespective of|whatever)\b": "for all",
    r"\b(for (example|instance)|let us|(can|may) (be )?(show|see|check|verif|comput)\w*)\b": "",
    # Joined, these are unknown words: they compare, or refer to something earlier.
    r"\b(as) (in|for|under|with)\b": r"\1-\2",
    r"\b(for|at|with|on) (the )?(this|these|that|those|above|previous|preceding)\b": r"\1-\3",
}
_IN_DISPLAYS = re.compile(
    "independence|otherwise|whenever|provided|always|unless|every|where|under|some|each|with|when"
    "|case|data|only|then|for|all|any|and|iid|not|the|if|in|or"
)


def words_of(prose: str) -> list[str]:
    """Lower-case words, with each phrase that we know as one of them.

    >>> words_of("As long as the data are i.i.d.")
    ['if', 'the', 'iid']
    """
    text = " ".join(re.findall(r"\w+(?:-\w+)*", prose.lower().replace(".", "")))
    for phrase, word in _PHRASES.items():
        text = re.sub(phrase, word, text)
    return text.split()


def words_run_together(letters: str) -> list[str]:
    """The words of a phrase in a display, which has lost its spaces; none if it is no phrase."""
    letters = re.sub(r"[.,]", "", letters)
    words = _IN_DISPLAYS.findall(letters)
    return words_of(" ".join(words)) if "".join(words) == letters else []
