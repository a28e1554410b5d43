package formula

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

var (
	decimalPoint  = formatCode{markCode, "."}
	fractionSlash = formatCode{markCode, "/"}
)

// writeNumber writes a number that is not negative, and says whether it is shown as zero.
func (codes formatCodes) writeNumber(l *Locale, n float64) (text string, zero, ok bool) {
	codes, scale, grouped := codes.withoutCommas()
	group := ""
	if grouped {
		group = l.group
	}
	digits, exponent := decimal(n)
	exponent += scale
	if slash := slices.Index(codes, fractionSlash); slash >= 0 && codes.has(digitCode) {
		return codes.writeFraction(slash, fromDecimal(digits, exponent), group)
	}
	e := codes.index(exponentCode)
	if e < 0 {
		text, zero = codes.writeFixed(digits, exponent, l.point, group)
		return text, zero, true
	}
	whole, decimals := codes[:e].cutAtPoint()
	power := 0
	if digits != 0 {
		power = exponent + len(strconv.FormatInt(digits, 10)) // which leaves no digit before the point
		if width := whole.places(); width > 0 {
			power = int(math.Floor(float64(power-1)/float64(width))) * width
		}
		if shown, _ := roundedDigits(digits, exponent-power, decimals.places()); len(shown) > whole.places() {
			power += max(whole.places(), 1)
		}
	}
	text, zero = codes[:e].writeFixed(digits, exponent-power, l.point, group)
	if text += codes[e].text[:1]; power < 0 {
		text += "-"
	} else if codes[e].text[1] == '+' {
		text += "+"
	}
	return text + codes[e+1:].fillWhole(strconv.Itoa(max(power, -power)), ""), zero, codes[:e].has(digitCode) && codes[e:].has(digitCode)
}

// withoutCommas takes out those that group digits or divide by 1,000. The scale is a power of ten, and counts percent signs too.
func (codes formatCodes) withoutCommas() (kept formatCodes, scale int, grouped bool) {
	for i, c := range codes {
		afterNumber := kept.isDigitAt(len(kept)-1) || kept.has(digitCode) && kept[len(kept)-1] == decimalPoint
		switch {
		case c == formatCode{markCode, "%"}:
			kept, scale = append(kept, c), scale+2
		case c != formatCode{markCode, ","} || !afterNumber:
			kept = append(kept, c)
		case codes.isDigitAt(i + 1):
			grouped = grouped || !slices.Contains(kept, decimalPoint)
		default:
			scale -= 3
		}
	}
	return kept, scale, grouped
}

// cutAtPoint leaves the point with the decimals.
func (codes formatCodes) cutAtPoint() (whole, decimals formatCodes) {
	if i := slices.Index(codes, decimalPoint); i >= 0 {
		return codes[:i], codes[i:]
	}
	return codes, nil
}

func (codes formatCodes) places() (n int) {
	for _, c := range codes {
		if c.kind == digitCode {
			n++
		}
	}
	return n
}

func (codes formatCodes) writeFixed(digits int64, exponent int, point, group string) (text string, zero bool) {
	before, after := codes.cutAtPoint()
	whole, decimals := roundedDigits(digits, exponent, after.places())
	if after != nil && !before.has(digitCode) {
		before = slices.Concat(before, formatCodes{{digitCode, "#"}})
	}
	return before.fillWhole(whole, group) + after.fillDecimals(decimals, point), whole+decimals == ""
}

// roundedDigits returns those of digits × 10^exponent before and after the point, with no zeros at the outer ends.
func roundedDigits(digits int64, exponent, places int) (whole, decimals string) {
	if drop := -places - exponent; drop > 0 {
		digits, exponent = dropDigits(digits, min(drop, precision+2)), -places
	}
	all := strings.Repeat("0", places) + strconv.FormatInt(digits, 10) + strings.Repeat("0", exponent+places)
	return strings.TrimLeft(all[:len(all)-places], "0"), strings.TrimRight(all[len(all)-places:], "0")
}

// placePadding is what a place shows when there is no digit for it.
var placePadding = map[string]string{"0": "0", "?": " "}

// fillWhole puts digits in the places from the right. The first place takes all that are left over.
func (codes formatCodes) fillWhole(digits, group string) string {
	var out strings.Builder
	place := max(codes.places(), len(digits)) // how many are yet to be written
	left := codes.places()
	for _, c := range codes {
		if c.kind != digitCode {
			out.WriteString(c.text)
			continue
		}
		for left--; place > left; place-- {
			shown := placePadding[c.text]
			if place <= len(digits) {
				shown = digits[len(digits)-place:][:1]
			}
			out.WriteString(shown)
			if group != "" && place > 1 && place%3 == 1 && shown != "" {
				out.WriteString(cmp.Or(map[string]string{" ": " "}[shown], group))
			}
		}
	}
	return out.String()
}

// fillDecimals puts digits in the places from the left. The codes start with the point.
func (codes formatCodes) fillDecimals(digits, point string) string {
	var out strings.Builder
	for i, c := range codes {
		switch {
		case i == 0:
			c.text = point
		case c.kind == digitCode && digits == "":
			c.text = placePadding[c.text]
		case c.kind == digitCode:
			c.text, digits = digits[:1], digits[1:]
		}
		out.WriteString(c.text)
	}
	return out.String()
}

// writeFraction is for codes such as # ?/? and ?/16.
func (codes formatCodes) writeFraction(slash int, n float64, group string) (text string, zero, ok bool) {
	start, end := slash, slash+1
	for codes.isDigitAt(start - 1) {
		start--
	}
	for end < len(codes) && (codes.isDigitAt(end) || len(codes[end].text) == 1 && isDigit(rune(codes[end].text[0]))) {
		end++
	}
	before, above, below, after := codes[:start], codes[start:slash], codes[slash+1:end], codes[end:]
	if len(above) == 0 || len(below) == 0 || after.has(digitCode) || slices.Contains(codes, decimalPoint) || math.IsInf(n, 0) {
		return "", false, false
	}
	whole, part := math.Modf(n)
	top, bottom := nearestFraction(part, math.Pow10(min(len(below), 7))-1)
	under := fmt.Sprintf("%-*.0f", strings.Count(below.with(""), "?"), bottom)
	if fixed, err := strconv.Atoi(below.with("")); err == nil && fixed > 0 {
		top, bottom, under = math.Round(part*float64(fixed)), float64(fixed), below.with("")
	} else if err == nil {
		under = below.fillWhole(under, "")
	}
	if !before.has(digitCode) {
		whole, top = 0, top+whole*bottom
	} else if top == bottom {
		whole, top = whole+1, 0
	}
	wholeDigits := strconv.FormatFloat(whole, 'f', 0, 64)
	fraction := above.fillWhole(strconv.FormatFloat(top, 'f', 0, 64), "") + "/" + under
	if top == 0 && before.has(digitCode) && !strings.Contains(above.with(""), "0") {
		fraction = strings.Repeat(" ", len(fraction))
	} else if whole == 0 {
		wholeDigits = ""
	}
	return before.fillWhole(wholeDigits, group) + fraction + after.with(""), whole+top == 0, true
}

// nearestFraction follows the continued fraction of x, which is less than 1, while the denominator fits.
func nearestFraction(x, limit float64) (top, bottom float64) {
	top, bottom = 0, 1
	for lastTop, lastBottom := 1.0, 0.0; x > 0; {
		var term float64
		if term, x = math.Modf(1 / x); term*bottom+lastBottom > limit {
			break
		}
		top, bottom, lastTop, lastBottom = term*top+lastTop, term*bottom+lastBottom, top, bottom
	}
	return top, bottom
}

// generalWidth is the most characters that General takes for a number.
const generalWidth = 11

func generalNumber(n float64) string {
	digits, exponent := decimal(n)
	fixed := func(exponent, places int) string {
		whole, decimals := roundedDigits(digits, exponent, places)
		return strings.TrimSuffix(cmp.Or(whole, "0")+"."+decimals, ".")
	}
	power := exponent + len(strconv.FormatInt(digits, 10)) - 1
	plain := fixed(exponent, max(generalWidth-2-max(power, 0), 0))
	if n == 0 || len(plain) <= generalWidth && (power >= -4 || digitsValue(plain) == significant(n)) {
		return plain
	}
	if fixed(exponent-power, 5) == "10" {
		power++
	}
	return fmt.Sprintf("%sE%+03d", fixed(exponent-power, 5), power)
}
