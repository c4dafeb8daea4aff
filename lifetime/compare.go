package lifetime

import (
	"context"
	"fmt"
	"math/big"
	"strings"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/structure"
	"github.com/consec/consec/lifetime/internal/proof"
	"github.com/consec/consec/model"
	"github.com/consec/consec/system"
)

// Order is a stochastic order.
type Order int

// The orders. LikelihoodRatio implies HazardRate, which implies the other two.
const (
	Usual Order = iota
	HazardRate
	LikelihoodRatio
	MeanResidualLife
)

// String returns "st", "hr", "lr" or "mrl".
func (o Order) String() string {
	if o < Usual || o > MeanResidualLife {
		return ""
	}
	return [...]string{"st", "hr", "lr", "mrl"}[o]
}

// Relation is that of the lifetime of one system to that of another.
type Relation int

// The relations.
const (
	Unknown Relation = iota
	Equal
	Shorter
	Longer
	// Unordered says that neither is the shorter.
	Unordered
)

// String returns "unknown", "=", "<=", ">=" or "none".
func (r Relation) String() string {
	if r < Unknown || r > Unordered {
		r = Unknown
	}
	return [...]string{"unknown", "=", "<=", ">=", "none"}[r]
}

// Comparison is the relation of two systems in one order.
type Comparison struct {
	Order    Order
	Relation Relation
	// Proved says that the relation follows from exact arithmetic. Otherwise it was checked at many times.
	Proved bool
	// Witness is set if the relation is Unordered.
	Witness *Witness
}

// Witness holds a point at which the first system is strictly the shorter-lived
// by the test of an order, and one at which it is the longer-lived. They are
// times if Times is set, and otherwise reliabilities of a component.
type Witness struct {
	ShorterAt, LongerAt *big.Rat
	Times               bool
}

// String returns, for example, "a < b at p=0.3; a > b at p=0.7".
func (w Witness) String() string {
	point := func(x *big.Rat) string {
		if x == nil {
			return "?"
		}
		if t, _ := x.Float64(); w.Times {
			return fmt.Sprintf("t=%v", t)
		}
		if digits, exact := x.FloatPrec(); exact {
			return "p=" + x.FloatString(digits)
		}
		return "p=" + x.RatString()
	}
	return strings.Join([]string{"a < b at " + point(w.ShorterAt), "a > b at " + point(w.LongerAt)}, "; ")
}

// CompareIID compares two systems in the four orders, for independent
// components that share any continuous law. The first three are proved. The
// mean residual life follows from the hazard rate, and is Unknown where that is Unordered.
func CompareIID(ctx context.Context, a, b system.System) ([]Comparison, error) {
	var counts [2][]*big.Int
	for i, s := range []system.System{a, b} {
		e, err := engine.Open(structure.Handle(s))
		if err == nil {
			err = proof.CheckSize(s.Size())
		}
		if err == nil {
			counts[i], err = e.Counts(ctx)
		}
		if err != nil {
			return nil, err
		}
	}
	comparisons := []Comparison{MeanResidualLife: {Order: MeanResidualLife}}
	for order, prove := range [...]func(context.Context, []*big.Int, []*big.Int) (proof.Result, error){
		Usual: proof.Usual, HazardRate: proof.HazardRate, LikelihoodRatio: proof.LikelihoodRatio,
	} {
		proof, err := prove(ctx, counts[0], counts[1])
		if err != nil {
			return nil, err
		}
		comparisons[order] = proved(Order(order), proof)
	}
	if hazard := comparisons[HazardRate].Relation; hazard != Unordered {
		comparisons[MeanResidualLife] = Comparison{Order: MeanResidualLife, Relation: hazard, Proved: true}
	}
	return comparisons, nil
}

func proved(order Order, result proof.Result) Comparison {
	c := Comparison{Order: order, Proved: true}
	switch result.Relation {
	case proof.Equal:
		c.Relation = Equal
	case proof.Less:
		c.Relation = Shorter
	case proof.Greater:
		c.Relation = Longer
	default:
		c.Relation, c.Witness = Unordered, &Witness{ShorterAt: result.LessAt, LongerAt: result.GreaterAt}
	}
	return c
}

// Compare compares two systems in the four orders, for given lifetimes of the
// components. It proves what it can, and checks the rest numerically.
func Compare(ctx context.Context, a, b system.System, life model.Life) ([]Comparison, error) {
	first, err := open(ctx, a, life)
	if err != nil {
		return nil, err
	}
	second, err := open(ctx, b, life)
	if err != nil {
		return nil, err
	}
	dependence := first.Life.Dependence()
	if dependence.Independent { // a system of one component drops the copula
		dependence = second.Life.Dependence()
	}
	comparisons := make([]Comparison, MeanResidualLife+1)
	if first.Identical() && (!dependence.VariesWithSize || a.Size() == b.Size()) && proof.CheckSize(max(a.Size(), b.Size())) == nil {
		proofs, err := CompareIID(ctx, a, b)
		switch {
		case err != nil && !errs.IsLimit(err):
			return nil, err
		case err != nil:
		case dependence.Independent || proofs[Usual].Relation == Equal:
			comparisons = proofs
		case dependence.SharedFactor && proofs[Usual].Relation != Unordered:
			comparisons[Usual] = proofs[Usual] // it holds for every value of the factor
		}
	}
	if err := compareNumerically(first, second, comparisons); err != nil {
		return nil, err
	}
	return comparisons, nil
}
