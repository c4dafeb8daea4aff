// Package diagram is the layered diagram that every system compiles to. It
// knows nothing of probability.
//
// The components are read one at a time. Each step is a layer, with two arrows
// out of each state: one taken if the component works, one if it has failed.
package diagram

import "sync"

// Every layer begins with the two states in which the outcome is already
// known. Both of their arrows lead back to themselves.
const (
	Failed = 0
	Works  = 1
	// First is the first undecided state, and the start of the diagram.
	First = 2
)

// A Diagram is immutable once built.
type Diagram struct {
	Stages []Stage
	// Order gives the component, from 0, that each step reads. Nil is 0, 1, 2, ...
	Order []int32
	// Verdict says for each state after the last step whether the system
	// works. Nil means that it does in all but Failed.
	Verdict []bool
	// Dual says that the diagram stands for the dual of what its arrows show:
	// working and failing change places, in the components and in the outcome.
	Dual bool
}

// A Stage applies one layer several times. If Repeat > 1 the layer leads into
// its own states, and none of its undecided states leads to Works.
type Stage struct {
	*Layer
	Repeat int
}

// A Layer holds the arrows of one step.
type Layer struct {
	// States counts the states before the step and Targets those after it,
	// the two decided ones included.
	States, Targets int
	// Riffle, if set, is the compact form of the arrows.
	Riffle *Riffle
	// AfterFailure, if not 0, is the first of the states that record that the
	// previous component took its failing arrow. See RememberLast.
	AfterFailure int
	// Memory, if not 0, says that a state holds only so many past components,
	// so that the mix of surviving states settles as the layer repeats.
	Memory int

	expand     sync.Once
	work, fail []int32
}

// NewLayer takes the arrows of every state, the two decided ones included.
func NewLayer(work, fail []int32, targets int) *Layer {
	return &Layer{States: len(work), Targets: targets, work: work, fail: fail}
}

// Arrows returns the target of each state if the component works, and if it has failed.
func (l *Layer) Arrows() (work, fail []int32) {
	if l.Riffle != nil {
		l.expand.Do(func() { l.work, l.fail = l.Riffle.arrows() })
	}
	return l.work, l.fail
}

// Steps returns the number of components.
func (d *Diagram) Steps() (steps int) {
	for _, stage := range d.Stages {
		steps += stage.Repeat
	}
	return steps
}

// Width returns the most states in any layer.
func (d *Diagram) Width() (width int) {
	for _, stage := range d.Stages {
		width = max(width, stage.States, stage.Targets)
	}
	return width
}

// Area returns the number of states summed over all steps.
func (d *Diagram) Area() (area float64) {
	for _, stage := range d.Stages {
		area += float64(stage.States) * float64(stage.Repeat)
	}
	return area
}

// Ends returns the number of states after the last step.
func (d *Diagram) Ends() int { return d.Stages[len(d.Stages)-1].Targets }

// WorksAt reports the verdict, before any Dual, of a state after the last step.
func (d *Diagram) WorksAt(state int) bool {
	if d.Verdict == nil {
		return state != Failed
	}
	return d.Verdict[state]
}

// Component returns the component, from 0, that a step reads.
func (d *Diagram) Component(step int) int {
	if d.Order == nil {
		return step
	}
	return int(d.Order[step])
}

// Layers returns the layer of every step. Callers bound the number of steps first.
func (d *Diagram) Layers() []*Layer {
	layers := make([]*Layer, 0, d.Steps())
	for _, stage := range d.Stages {
		for range stage.Repeat {
			layers = append(layers, stage.Layer)
		}
	}
	return layers
}

// Dualized returns the diagram of the dual system. It shares the layers.
func (d *Diagram) Dualized() *Diagram {
	dual := *d
	dual.Dual = !d.Dual
	return &dual
}
