package formula

import "fmt"

var lambdas = table{
	"LET":       lazyFn("aaa*aa", let).within(reachOfLet),
	"LAMBDA":    lazyFn("a*a", lambda).within(oneValue),
	"ISOMITTED": lazyFn("a", isOmitted).within(oneValue),
}

// These bound the stack and the time that calls of LAMBDAs can take: the nodes that
// are being evaluated inside each other, and the values that are read or computed in all.
const maxNested, maxWork = 1 << 12, 1 << 24

// A closure is a LAMBDA, with the variables that were in force where it was written.
type closure struct {
	params []*variable
	body   expr
	scope  *binding
}

var uncalled = ErrorOf(Calc, "a LAMBDA is no value; call it, as in LAMBDA(x,x+1)(2)")

// noVariable is unsupported, as Excel would have refused the formula, and IFERROR should not hide that.
func noVariable(function string, i int) operand {
	reason := "argument %d of %s must be a name, such as x or rate, and nothing that is a cell in Excel"
	return operand{value: Unsupported(BadValue, fmt.Sprintf(reason, i+1, function))}
}

// let evaluates each value once, in order. A reference is read only where it is used.
func let(e *evaluator, exprs []expr) operand {
	outer, last := e.scope, len(exprs)-1
	defer func() { e.scope = outer }()
	for i := 0; i < last; i += 2 {
		v, ok := exprs[i].(*variable)
		if !ok || v.optional {
			return noVariable("LET", i)
		}
		o := e.eval(exprs[i+1])
		e.scope = &binding{variable: v, operand: o, outer: e.scope}
	}
	return e.eval(exprs[last])
}

// lambda gives an operand that is #CALC! to all but a call.
func lambda(e *evaluator, exprs []expr) operand {
	last := len(exprs) - 1
	c := &closure{body: exprs[last], scope: e.scope}
	for i, x := range exprs[:last] {
		v, ok := x.(*variable)
		if !ok {
			return noVariable("LAMBDA", i)
		}
		c.params = append(c.params, v)
	}
	return operand{value: uncalled, closure: c}
}

func isOmitted(e *evaluator, exprs []expr) operand {
	v, _ := exprs[0].(*variable)
	b := e.scope.find(v)
	return operand{value: BoolOf(b != nil && b.omitted)}
}

// An invocation is a call of what an expression gives, such as a variable. That of a defined name is a namedCall.
type invocation struct {
	callee expr
	args   []expr
}

func (i *invocation) eval(e *evaluator) operand { return e.invoke(e.eval(i.callee), i.args) }

// invoke evaluates some arguments, and then the body of a LAMBDA. It may go on after
// a #CYCLE!, as whatever picks a LAMBDA by a value then gives none, and so ends a recursion.
func (e *evaluator) invoke(callee operand, args []expr) operand {
	given := make([]binding, len(args))
	for i, arg := range args {
		given[i] = binding{operand: e.eval(arg), omitted: arg == expr(omitted{})}
	}
	c := callee.closure
	if c == nil {
		failed, _ := firstError(callee.value, ErrorOf(BadValue, "only a LAMBDA can be called"))
		return operand{value: failed}
	}
	if reason := c.refusal(len(args)); reason != "" {
		return operand{value: ErrorOf(BadValue, reason)}
	}
	if failed, ok := e.exhausted(); ok {
		return operand{value: failed}
	}
	for len(given) < len(c.params) {
		given = append(given, binding{omitted: true})
	}
	outer := e.scope
	e.scope = c.scope
	for i, v := range c.params {
		given[i].variable, given[i].outer = v, e.scope
		e.scope = &given[i]
	}
	result := e.eval(c.body)
	e.scope = outer
	return result
}

// refusal says what is wrong with a number of arguments, or returns "".
func (c *closure) refusal(n int) string {
	f := function{least: len(c.params), most: len(c.params)}
	for f.least > 0 && c.params[f.least-1].optional {
		f.least--
	}
	if n >= f.least && n <= f.most {
		return ""
	}
	return f.refusal("the LAMBDA", n)
}

var (
	tooDeep = Unsupported(BadNum, "LAMBDAs call each other too deeply; see that the recursion ends")
	tooLong = Unsupported(BadNum, fmt.Sprintf("the formula takes more than %d million steps", maxWork/1_000_000))
)

// exhausted returns an error if the formula may start nothing more. Once it has, it always does.
func (e *evaluator) exhausted() (Value, bool) {
	switch {
	case e.nested > maxNested:
		e.work = maxWork
		return e.note(tooDeep), true
	case e.work >= maxWork:
		return e.note(tooLong), true
	}
	return Value{}, false
}
