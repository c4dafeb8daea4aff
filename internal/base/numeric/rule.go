package numeric

import (
	"math"
	"sync"
)

// A Node is a point of a rule of integration, with its weight.
type Node struct {
	Position
	Weight Wide
}

// Rule returns nodes and weights, to the full precision of a Wide, that integrate
// the functions and others like them. They do not include the Integral's Weight.
//
// Every panel is resolved to the tolerance, down to those that hold only the given
// share of a result. All are then halved so many times, for seven digits each time.
func (i Integral) Rule(d Domain, share float64, halvings int) (nodes []Node, _ error) {
	q := quadrature{Integral: i, resolved: i.Tolerance}
	q.Tolerance *= share
	if err := q.run(d.spans()); err != nil {
		return nil, err
	}
	for _, p := range q.panels {
		if p.stage == evaluated && q.matters(p) {
			nodes = p.appendNodes(nodes, halvings)
		}
	}
	return nodes, nil
}

func (q *quadrature) matters(p *panel) bool {
	for j, total := range q.total {
		if total.Times(q.Tolerance / 100).Less(p.area[j].Add(p.errorBound[j])) {
			return true
		}
	}
	return false
}

func (s span) appendNodes(nodes []Node, halvings int) []Node {
	if halvings > 0 {
		inner, outer := s.split()
		return outer.appendNodes(inner.appendNodes(nodes, halvings-1), halvings-1)
	}
	width := s.far.Sub(s.near)
	if s.scale == geometric {
		width = s.far.Div(s.near).FullLog()
	}
	for _, node := range gauss() {
		offset, weight := s.near.Add(width.Mul(node.Offset)), width.Mul(node.Weight)
		if s.scale == geometric {
			offset = s.near.Mul(width.Mul(node.Offset).FullExp())
			weight = weight.Mul(offset)
		}
		nodes = append(nodes, Node{Position{s.origin, offset}, weight.Abs()})
	}
	return nodes
}

// gauss is Gauss's rule on (0, 1). Its nodes are the roots of a Legendre polynomial, by Newton's method.
var gauss = sync.OnceValue(func() (nodes []Node) {
	const count = 16 // exact to degree 31, and so better than the rule that chose the panels
	for i := range count {
		x := From(math.Cos(math.Pi * (float64(i) + 0.75) / (count + 0.5)))
		var slope Wide
		for range 6 {
			before, value := One(), x
			for k := 2.0; k <= count; k++ {
				before, value = value, x.Mul(value).Times(2*k-1).Sub(before.Times(k-1)).Div(From(k))
			}
			slope = before.Sub(x.Mul(value)).Times(count).Div(x.Mul(x).Complement())
			x = x.Sub(value.Div(slope))
		}
		weight := One().Div(x.Mul(x).Complement().Mul(slope).Mul(slope))
		nodes = append(nodes, Node{Position{Offset: x.Complement().Times(0.5)}, weight})
	}
	return nodes
})
