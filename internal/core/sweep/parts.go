package sweep

import (
	"context"

	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
)

// Scalar is a kind of number whose zero value is 0.
type Scalar[T any] interface {
	Add(T) T
	Sub(T) T
	Mul(T) T
	Div(T) T
	IsZero() bool
}

// A Source weighs the states of the components. It reads them in the order of
// the diagram and may remember something of the past, as a tag: the state of
// the last one, or how many have failed.
type Source[T any] struct {
	One T
	// Bytes is the size of one number.
	Bytes float64
	// Tags is how many tags there are before a step. All those before step 0 start with weight One.
	Tags func(step int) int
	// Moves returns what follows if the component works, and if it has failed.
	Moves func(component, tag int) [2]Move[T]
	// End is the weight of a tag after the last step.
	End func(tag int) T
}

// A Move is the next tag, and the weight of going there.
type Move[T any] struct {
	Tag    int
	Weight T
}

// Parts sums the weights of the states in which the system works, or fails,
// for each component: of those in which it works, and of those in which it has
// failed. With given set, the component's own weight is left out, which for
// independent components makes the sums conditional probabilities.
func Parts[T Scalar[T]](ctx context.Context, d *diagram.Diagram, source Source[T], works, given bool) ([][2]T, error) {
	layers := d.Layers()
	n, size := len(layers), d.Width()*source.Tags(len(layers))
	if err := work.CheckSteps(d.Area()*float64(source.Tags(n))*source.Bytes*8, "the importance of this system's components"); err != nil {
		return nil, err
	}
	arrows := func(step int) (sides [2][]int32) {
		if sides[0], sides[1] = layers[step].Arrows(); d.Dual {
			sides[0], sides[1] = sides[1], sides[0]
		}
		return sides
	}
	var spare, forward, next []T
	parts := make([][2]T, n)
	r := replay[[]T]{fresh: func() []T { return make([]T, size) }}
	r.back = func(dst, src []T, from, to int) error {
		for step := to - 1; step >= from; step-- {
			out, layer, sides := dst, layers[step], arrows(step)
			if (step-from)%2 == 1 {
				out = spare
			}
			for tag := range source.Tags(step) {
				moves := source.Moves(d.Component(step), tag)
				ifWorks, ifFails := src[moves[0].Tag*layer.Targets:], src[moves[1].Tag*layer.Targets:]
				for s := range layer.States {
					out[tag*layer.States+s] = moves[0].Weight.Mul(ifWorks[sides[0][s]]).Add(moves[1].Weight.Mul(ifFails[sides[1][s]]))
				}
			}
			if src = out; ctx.Err() != nil {
				return ctx.Err()
			}
		}
		return nil
	}
	r.visit = func(step int, after []T) error {
		layer, component := layers[step], d.Component(step)
		clear(next[:layer.Targets*source.Tags(step+1)])
		for tag := range source.Tags(step) {
			for side, move := range source.Moves(component, tag) {
				var sum T
				base := move.Tag * layer.Targets
				for s, target := range arrows(step)[side] {
					if mass := forward[tag*layer.States+s]; !mass.IsZero() {
						sum = sum.Add(mass.Mul(after[base+int(target)]))
						next[base+int(target)] = next[base+int(target)].Add(mass.Mul(move.Weight))
					}
				}
				if !given {
					sum = sum.Mul(move.Weight)
				}
				parts[component][side] = parts[component][side].Add(sum)
			}
		}
		forward, next = next, forward
		return work.Progress(ctx, step, n)
	}
	return parts, r.run(ctx, n, source.Bytes*float64(size), func() ([]T, error) {
		end := r.fresh()
		spare, forward, next = r.fresh(), r.fresh(), r.fresh()
		for tag := range source.Tags(0) {
			forward[tag*layers[0].States+diagram.First] = source.One
		}
		for tag := range source.Tags(n) {
			for s := range d.Ends() {
				if d.WorksAt(s) == (works != d.Dual) {
					end[tag*d.Ends()+s] = source.End(tag)
				}
			}
		}
		return end, nil
	})
}
