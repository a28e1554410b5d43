package splice

import "strings"

const spaces = " \t\r\n"

// cut returns the outermost elements of some content, and what follows the last.
func cut(xml string) (elements []*Element, rest string) {
	var open *Element
	done, content, depth := 0, 0, 0
	for from, to := nextTag(xml, 0); from < to; from, to = nextTag(xml, to) {
		tag := xml[from:to]
		if depth == 0 {
			open, content = &Element{lead: xml[done:from], start: tag}, to
		}
		switch {
		case tag[1] == '/':
			depth--
		case !strings.HasSuffix(tag, "/>"):
			depth++
		}
		if depth != 0 {
			continue
		}
		if from >= content {
			open.rest, open.end = xml[content:from], tag
		}
		elements, done = append(elements, open), to
	}
	return elements, xml[done:]
}

// nextTag returns where the next start or end tag is, or zeros.
func nextTag(xml string, at int) (from, to int) {
	for {
		text := strings.IndexByte(xml[at:], '<')
		if text < 0 {
			return 0, 0
		}
		at += text
		switch rest := xml[at:]; {
		case strings.HasPrefix(rest, "<!--"):
			at += len("<!--") + lengthThrough(rest[len("<!--"):], "-->")
		case strings.HasPrefix(rest, "<![CDATA["):
			at += lengthThrough(rest, "]]>")
		case strings.HasPrefix(rest, "<?"):
			at += lengthThrough(rest, "?>")
		case strings.HasPrefix(rest, "<!"):
			at += lengthThrough(rest, ">")
		default:
			return at, at + tagLength(rest)
		}
	}
}

func lengthThrough(xml, end string) int {
	_, after, _ := strings.Cut(xml, end)
	return len(xml) - len(after)
}

// tagLength minds that a value in quotes may hold a ">". It returns 0 for a tag with no end.
func tagLength(xml string) int {
	for i := 0; i < len(xml); i++ {
		switch xml[i] {
		case '>':
			return i + 1
		case '"', '\'':
			i += lengthThrough(xml[i+1:], xml[i:i+1])
		}
	}
	return 0
}
