package mef

import (
	"cmp"
	"slices"
	"strings"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/notation"
	"github.com/consec/consec/internal/core/expression"
)

// A calculator works out the expressions of a model, each parameter once.
type calculator struct {
	*model
	// time is the mission time: a number, or the variable itself.
	time       value
	operations map[string]operation
	known      map[*definition]value
	isOpen     map[*definition]bool
	// open lists the parameters that are being worked out, the outermost first.
	open  []string
	depth int
	// clock is the first argument of a law that had a unit of time, and foreign the first parameter in years or FIT.
	clock   *measure
	foreign *definition
}

// A measure is a unit of time, and where it was met.
type measure struct {
	unit string
	line int
}

func newCalculator(m *model, time value) *calculator {
	return &calculator{
		model: m, time: time, operations: operations(), known: map[*definition]value{}, isOpen: map[*definition]bool{},
	}
}

func (c *calculator) value(e *element, in *scope) (value, error) {
	c.depth++
	defer func() { c.depth-- }()
	if c.depth > expression.MaxDepth {
		return value{}, errTooDeep(e, "parameters and operations")
	}
	switch e.tag {
	case "float", "int":
		return literal(e)
	case "bool":
		holds, err := e.boolean()
		return value{number: truth(holds)}, err
	case "parameter":
		return c.parameter(e, in)
	case "system-mission-time":
		time := c.time
		time.unit = e.attribute("unit")
		return time, cmp.Or(e.check("unit"), e.holds(0, 0))
	case "ite", "switch":
		return c.conditional(e, in)
	case "exponential":
		return c.law(e, in, 2, exponential)
	case "Weibull":
		return c.law(e, in, 4, weibull)
	}
	return c.operate(e, in)
}

func literal(e *element) (value, error) {
	text, err := e.required("value")
	if err = cmp.Or(err, e.check("value"), e.holds(0, 0)); err != nil {
		return value{}, err
	}
	x, err := notation.Number(text)
	if err != nil {
		return value{}, e.errorf("%s: %v", e, err)
	}
	if e.tag == "int" && !x.IsInt() {
		return value{}, e.errorf("<int> has the value %q: use <float> for a number that is not whole", errs.Excerpt(text))
	}
	return value{number: exactly(x)}, nil
}

func (c *calculator) parameter(e *element, in *scope) (value, error) {
	name, err := e.required("name")
	if err = cmp.Or(err, e.check("name", "unit"), e.holds(0, 0)); err != nil {
		return value{}, err
	}
	d := c.parameters.find(name, in)
	if d == nil {
		return value{}, e.errorf("the parameter %q is not defined%s", errs.Excerpt(name), c.parameters.nearest(name, parameter))
	}
	if c.isOpen[d] {
		circle := append(c.open[slices.Index(c.open, d.name):], d.name)
		return value{}, e.errorf("%v depends on itself, in the cycle %s: break it", d, expression.Chain(circle))
	}
	v, known := c.known[d]
	if !known {
		c.isOpen[d], c.open = true, append(c.open, d.name)
		v, err = c.value(d.children[0], d.scope)
		c.isOpen[d], c.open = false, c.open[:len(c.open)-1]
		if err != nil {
			return value{}, err
		}
		v.unit = cmp.Or(d.attribute("unit"), v.unit)
		c.known[d] = v
	}
	unit := cmp.Or(e.attribute("unit"), v.unit)
	if v.unit != "" && unit != v.unit {
		return value{}, e.errorf("%v is used in %s, but is in %s; units are not converted, so do that with <mul> or <div>",
			d, errs.Excerpt(unit), errs.Excerpt(v.unit))
	}
	if v.unit = unit; unit == "fit" || strings.HasPrefix(unit, "years") {
		c.foreign = cmp.Or(c.foreign, d)
	}
	return v, nil
}

// conditional works out only the branch that is taken.
func (c *calculator) conditional(e *element, in *scope) (value, error) {
	cases, err := casesOf(e)
	if err != nil {
		return value{}, err
	}
	for _, pair := range cases {
		switch condition, err := c.value(pair[0], in); {
		case err != nil || condition.form != fixed:
			return value{form: general}, err
		case condition.isTrue():
			return c.value(pair[1], in)
		}
	}
	return c.value(e.children[len(e.children)-1], in)
}

// casesOf returns the conditions of an <ite> or a <switch>, each with its result. The last child is the result otherwise.
func casesOf(e *element) (cases [][]*element, err error) {
	if e.tag == "ite" {
		return [][]*element{e.children}, cmp.Or(e.check(), e.holds(3, 3))
	}
	if err := cmp.Or(e.check(), e.holds(1, many)); err != nil {
		return nil, err
	}
	for _, child := range e.children[:len(e.children)-1] {
		if child.tag != "case" {
			return nil, child.errorf("%s stands where <switch> needs a <case>", child)
		}
		cases, err = append(cases, child.children), cmp.Or(err, child.holds(2, 2))
	}
	return cases, err
}

func (c *calculator) arguments(e *element, in *scope, least, most int) ([]value, error) {
	args, err := make([]value, len(e.children)), cmp.Or(e.check(), e.holds(least, most))
	for i := 0; i < len(args) && err == nil; i++ {
		args[i], err = c.value(e.children[i], in)
	}
	return args, err
}

func (c *calculator) operate(e *element, in *scope) (value, error) {
	op, known := c.operations[e.tag]
	if !known {
		return value{}, errUnsupported(e)
	}
	args, err := c.arguments(e, in, op.least, op.most)
	if err != nil {
		return value{}, err
	}
	numbers := make([]number, len(args))
	for i, arg := range args {
		if arg.form != fixed {
			return overTime(e.tag, args), nil
		}
		numbers[i] = arg.number
	}
	const largestLog = 1e9
	result := op.apply(numbers)
	if x := result.wide.Abs(); !x.IsFinite() || !x.IsZero() && max(x.Log(), -x.Log()) > largestLog {
		return value{}, e.errorf("%s has no value within range here: check its arguments", e)
	}
	return value{number: result}, nil
}

func errUnsupported(e *element) error {
	remedy := "give a number, arithmetic, <exponential> or <Weibull>"
	if strings.HasSuffix(e.tag, "-deviate") || e.tag == "histogram" {
		remedy = "uncertain parameters are not drawn, so give the value to use, such as its mean, as a <float>"
	}
	return e.errorf("%s is not supported: %s", e, remedy)
}

// law works out <exponential> or <Weibull>.
func (c *calculator) law(e *element, in *scope, count int, apply func(*element, []value) (value, error)) (value, error) {
	args, err := c.arguments(e, in, count, count)
	for i := 0; i < len(args) && err == nil; i++ {
		err = c.checkUnit(e.children[i], args[i].unit)
	}
	if err != nil {
		return value{}, err
	}
	if slices.ContainsFunc(args[:count-1], func(v value) bool { return v.form != fixed }) {
		return value{form: general}, nil
	}
	return apply(e, args)
}

// checkUnit refuses laws whose times and rates are not all by one clock, since the format converts no units.
func (c *calculator) checkUnit(e *element, unit string) error {
	switch unit = strings.TrimSuffix(unit, "-1"); {
	case unit == "fit":
		return e.errorf("a law takes a rate in FIT, and units are not converted: multiply it by 1e-9 with <mul>")
	case unit != "hours" && unit != "years":
		return nil
	case c.clock == nil:
		c.clock = &measure{unit, e.line}
	case c.clock.unit != unit:
		return e.errorf("a law counts in %s here, and one in %s in line %d; units are not converted, "+
			"so do that with <mul> or <div>", unit, c.clock.unit, c.clock.line)
	}
	return nil
}
