package sweep

import (
	"context"
	"errors"

	"github.com/consec/consec/internal/base/numeric"
)

// A sloped is a number with its derivative.
type sloped struct{ value, slope numeric.Wide }

func constant(x float64) sloped { return sloped{value: numeric.From(x)} }

func (a sloped) add(b sloped) sloped { return sloped{a.value.Add(b.value), a.slope.Add(b.slope)} }

func (a sloped) complement() sloped { return sloped{a.value.Complement(), a.slope.Neg()} }

func (a sloped) mul(b sloped) sloped {
	return sloped{a.value.Mul(b.value), a.slope.Mul(b.value).Add(a.value.Mul(b.slope))}
}

func (a sloped) div(b sloped) sloped {
	ratio := a.value.Div(b.value)
	return sloped{ratio, a.slope.Sub(ratio.Mul(b.slope)).Div(b.value)}
}

// A vector holds a value for each state, with its slope if the groups have one.
// There are two kinds: floats, which is fast, and wides, which is always right.
type vector interface {
	// advance takes the segments back in turn. A trace hears the value of
	// diagram.First after each step.
	advance(ctx context.Context, segments []segment, trace func(sloped)) error
	at(state int) sloped
	// setFailed changes the value of diagram.Failed.
	setFailed(value float64)
	// shrankEvenly reports whether the last call of advance, of one step,
	// changed all undecided states by the same factor.
	shrankEvenly(tolerance float64) bool
	// blend sets each undecided state to keep · itself + lose · diagram.Failed.
	blend(keep, lose sloped)
	// square takes a segment back by squaring its matrix.
	square(ctx context.Context, s segment) error
	// redirect gives each state the value of its target.
	redirect(targets []int32)
	clone() vector
}

// errNeedsWide says that float64s lack the range or the precision for a pass.
var errNeedsWide = errors.New("the sweep needs wide numbers")
