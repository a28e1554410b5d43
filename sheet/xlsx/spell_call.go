package xlsx

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cells/cells/sheet/internal/formula"
)

// isCalled reports whether a word is that of a function, given what follows. "C2 (B:C)" is an intersection.
func isCalled(name, rest string) bool {
	mayHaveSpace := formula.IsName(name) || formula.IsExcels(strings.ToUpper(name))
	return name != "" && (strings.HasPrefix(rest, "(") || mayHaveSpace && strings.HasPrefix(strings.TrimSpace(rest), "("))
}

func (w *speller) call(typed string) string {
	w.take("(")
	for _, prefix := range []string{lacking, "_xlws."} {
		typed = withoutPrefix(typed, prefix)
	}
	name := strings.ToUpper(typed)
	switch {
	case name == refusal:
		w.fail(errors.New("it stands for a formula that could not be read"))
	case name == "ARRAY.FIXED", name == "DATA.TABLE":
		w.fail(fmt.Errorf("a file can hold %s only as the whole formula of a cell", name))
	case w.isVariable(typed) && (!formula.IsExcels(name) || strings.HasPrefix(name, "_XL")): // YEAR(year) calls the function
		return w.variable(typed) + "(" + w.list() + ")"
	case name == "LET", name == "LAMBDA":
		w.usesArrays = true
		return lacking + name + "(" + w.bindings(name == "LET") + ")"
	case name == "SINGLE":
		return lacking + name + "(" + w.list() + ")"
	case name != "ANCHORARRAY" && !formula.IsExcels(name), strings.HasPrefix(name, "_XL"): // a macro, an add-in, or a name for a LAMBDA
		w.usesArrays = w.usesArrays || w.names.isDefined(w.sheet, name)
		return typed + "(" + w.list() + ")"
	}
	before := w.ranges
	args := w.list()
	mayMapRange := w.ranges > before && !formula.IsBuiltIn(name) // we do not know where it takes one value
	w.usesArrays = w.usesArrays || givesArrays[name] || mayMapRange
	return prefixOf(name) + name + "(" + args + ")"
}

func withoutPrefix(name, prefix string) string {
	if len(name) > len(prefix) && strings.EqualFold(name[:len(prefix)], prefix) {
		return name[len(prefix):]
	}
	return name
}

const paramPrefix, optionalPrefix = "_xlpm.", "_xlop."

func (w *speller) isVariable(name string) bool {
	return slices.Contains(w.params, strings.ToUpper(withoutPrefix(name, paramPrefix)))
}

func (w *speller) variable(name string) string { return paramPrefix + withoutPrefix(name, paramPrefix) }

// bindings reads the arguments of LET or LAMBDA. A name is in scope from after its value.
func (w *speller) bindings(haveValues bool) string {
	defer func(outer []string) { w.params = outer }(w.params)
	var text strings.Builder
	for {
		before := w.rest
		w.rest = strings.TrimSpace(w.rest)
		isOptional := w.take("[")
		typed := w.match(word)
		w.take("]")
		if !formula.IsName(typed) || !w.take(",") {
			w.rest = before
			return text.String() + w.list()
		}
		name, prefix := withoutPrefix(withoutPrefix(typed, paramPrefix), optionalPrefix), paramPrefix
		if isOptional || withoutPrefix(typed, optionalPrefix) != typed {
			prefix = optionalPrefix
		}
		text.WriteString(prefix + name + ",")
		if haveValues {
			text.WriteString(w.expression())
		}
		if haveValues && w.take(",") {
			text.WriteString(",")
		}
		w.params = append(w.params, strings.ToUpper(name))
	}
}

// prefixOf returns what a file has before the name of one of Excel's functions.
func prefixOf(name string) string {
	switch {
	case name == "FILTER", name == "SORT", name == "PY":
		return lacking + "_xlws."
	case newer[name]:
		return lacking
	}
	return ""
}

func setOf(words string) map[string]bool {
	set := make(map[string]bool)
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// givesArrays has the functions whose result may be an array though no range stands where one value is wanted.
var givesArrays = setOf(`
	ANCHORARRAY BYCOL BYROW CHOOSECOLS CHOOSEROWS DROP EXPAND FILTER FREQUENCY GROWTH HSTACK LINEST LOGEST MAKEARRAY MAP MINVERSE
	MMULT MODE.MULT MUNIT RANDARRAY REDUCE SCAN SEQUENCE SORT SORTBY TAKE TEXTSPLIT TOCOL TOROW TRANSPOSE TREND UNIQUE VSTACK
	WRAPCOLS WRAPROWS FILTERXML GROUPBY PIVOTBY REGEXEXTRACT STOCKHISTORY`)

// newer has the functions that came after the file format.
var newer = setOf(`
	ACOT ACOTH AGGREGATE ANCHORARRAY ARABIC ARRAYTOTEXT BASE BETA.DIST BETA.INV BINOM.DIST BINOM.DIST.RANGE BINOM.INV BITAND
	BITLSHIFT BITOR BITRSHIFT BITXOR BYCOL BYROW CEILING.MATH CEILING.PRECISE CHISQ.DIST CHISQ.DIST.RT CHISQ.INV CHISQ.INV.RT
	CHISQ.TEST CHOOSECOLS CHOOSEROWS COMBINA CONCAT CONFIDENCE.NORM CONFIDENCE.T COPILOT COT COTH COVARIANCE.P COVARIANCE.S CSC
	CSCH DAYS DECIMAL DETECTLANGUAGE DROP ENCODEURL ERF.PRECISE ERFC.PRECISE EXPAND EXPON.DIST F.DIST F.DIST.RT F.INV F.INV.RT
	F.TEST FIELDVALUE FILTERXML FLOOR.MATH FLOOR.PRECISE FORECAST.ETS FORECAST.ETS.CONFINT FORECAST.ETS.SEASONALITY
	FORECAST.ETS.STAT FORECAST.LINEAR FORMULATEXT GAMMA GAMMA.DIST GAMMA.INV GAMMALN.PRECISE GAUSS GROUPBY HSTACK HYPGEOM.DIST
	IFNA IFS IMAGE IMCOSH IMCOT IMCSC IMCSCH IMPORTCSV IMPORTTEXT IMSEC IMSECH IMSINH IMTAN ISFORMULA ISOMITTED ISOWEEKNUM
	LOGNORM.DIST LOGNORM.INV MAKEARRAY MAP MAXIFS MINIFS MODE.MULT MODE.SNGL MUNIT NEGBINOM.DIST NORM.DIST NORM.INV NORM.S.DIST
	NORM.S.INV NUMBERVALUE PDURATION PERCENTILE.EXC PERCENTILE.INC PERCENTOF PERCENTRANK.EXC PERCENTRANK.INC PERMUTATIONA PHI
	PIVOTBY POISSON.DIST QUARTILE.EXC QUARTILE.INC RANDARRAY RANK.AVG RANK.EQ REDUCE REGEXEXTRACT REGEXREPLACE REGEXTEST RRI
	SCAN SEC SECH SEQUENCE SHEET SHEETS SKEW.P SORTBY STDEV.P STDEV.S STOCKHISTORY SWITCH T.DIST T.DIST.2T T.DIST.RT T.INV
	T.INV.2T T.TEST TAKE TEXTAFTER TEXTBEFORE TEXTJOIN TEXTSPLIT TOCOL TOROW TRANSLATE TRIMRANGE UNICHAR UNICODE UNIQUE
	VALUETOTEXT VAR.P VAR.S VSTACK WEBSERVICE WEIBULL.DIST WRAPCOLS WRAPROWS XLOOKUP XMATCH XOR Z.TEST`)
