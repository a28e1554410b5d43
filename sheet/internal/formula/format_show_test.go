package formula

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestWhatACellShows(t *testing.T) {
	for line := range strings.Lines(strings.TrimSpace(`
		en-US|123456789012||1.23457E+11|
		de-DE|-1.5||-1,5|
		de-DE|1234567.891|#,##0.00" u.a."|1.234.567,89 u.a.|
		fr-FR|1234.5|#,##0.0|1 234,5|
		de-DE|12345|0.00E+00|1,23E+04|
		de-DE|-1234.5|#,##0.00\ [$€-407];[Red]\-#,##0.00\ [$€-407]|-1.234,50 €|
		en-US|-1234.5|_("$"* #,##0.00_);_("$"* \(#,##0.00\);_("$"* "-"??_);_(@_)| $(1,234.50)|
		en-US|2500|[Blue][>=1000]0.0,"k";0|2.5k|
		en-US|1.25|# ?/?|1 1/4|
		none|46082|m/d/yyyy|3/1/2026|
		en-GB|46082|m/d/yyyy|01/03/2026|
		nl-NL|46082|m/d/yyyy|1-3-2026|
		de-DE|46082.25|m/d/yyyy h:mm|01.03.2026 06:00|
		de-DE|46082|m\/d\/yyyy|3/1/2026|
		de-DE|46082|ddd mmm|So Mrz|
		en-US|46082|[$-F800]dddd\,\ mmmm\ dd\,\ yyyy|Sunday, March 1, 2026|
		es-ES|46082|[$-x-sysdate]dddd, mmmm dd, yyyy|domingo, 1 de marzo de 2026|
		en-US|0.75|[$-F400]h:mm:ss\ AM/PM|6:00:00 PM|
		it-IT|0.75|[$-x-systime]h:mm:ss AM/PM|18:00:00|
		de-DE|0.00001|ss.00|00,86|
		de-DE|46082|[$-409]mmmm|March|
		en-US|46082|[$-C07]mmmm|März|
		en-US|46082|[$-fr-CA]mmmm|mars|
		en-US|46082|[$-419]d mmmm;@|1 March|
		en-US|46082|[$-1070000]d/m/yyyy|46082|
		en-US|46082|[$-411]ggge"年"|46082|
		en-US|1.5|[DBNum1]0|1.5|
		en-US|-1|yyyy|####|
		en-US|-0.5|[h]:mm|####|
		en-US|3000000|m/d/yyyy|####|
		en-US|-1|yyyy;"before"|before|
		en-US|1.5|@|1.5|
		en-US|'12|0.00|12|
		en-US|abc|0;0;0;"<"@">"|<abc>|
		en-US|5|;;;||
		en-US||"x"0||
		en-US|TRUE|0.0|TRUE|
		en-US|#N/A|;;;|#N/A|`)) {
		c := strings.Split(strings.TrimSpace(line), "|")
		assert.NoError(t, CheckFormat(c[2]), line)
		assert.Equal(t, c[3], Settings{Locale: LocaleNamed(c[0])}.Show(parseConstant(c[1]), c[2]), line)
	}
}

func FuzzShow(f *testing.F) {
	for i, code := range []string{`#,##0.0,%;[<-5]# ??/16;"x"`, `[$-F800]dddd`, `[$-407]mmmmm [h]:mm:ss.00`, `[$€-407]General_);@`} {
		f.Add(1234.5, code, uint8(i))
	}
	f.Fuzz(func(t *testing.T, n float64, code string, locale uint8) {
		if math.IsNaN(n) || math.IsInf(n, 0) {
			return
		}
		s := Settings{Locale: locales[int(locale)%len(locales)]}
		text := s.Show(NumberOf(n), code)
		if formatFor(code).failed.Kind == Error {
			assert.Equal(t, s.Show(NumberOf(n), ""), text)
		}
	})
}
