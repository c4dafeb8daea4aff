package numeric

import "math"

// Chance is a probability with its complement, each to full relative
// precision: P that something works, Q that it has failed.
type Chance struct{ P, Q Wide }

// ChanceOfP completes a chance of working.
func ChanceOfP(p Wide) Chance { return Chance{p, p.Complement()} }

// ChanceOfQ completes a chance of failing.
func ChanceOfQ(q Wide) Chance { return Chance{q.Complement(), q} }

// ChanceOfLogs takes log P and log Q, and trusts the smaller.
func ChanceOfLogs(logP, logQ float64) Chance {
	if logP < logQ {
		return ChanceOfP(Exp(logP))
	}
	return ChanceOfQ(Exp(logQ))
}

// ChanceOfLogit returns the chance with log(Q/P) = x.
func ChanceOfLogit(x float64) Chance { return ChanceOfLogs(-Log1pExp(x), -Log1pExp(-x)) }

// ChanceOfHazard returns the chance with P = exp(-cumulative).
func ChanceOfHazard(cumulative Wide) Chance {
	switch h := cumulative.Float(); {
	case h < 1e-20:
		return ChanceOfQ(cumulative)
	case h < math.Ln2:
		return ChanceOfQ(From(-math.Expm1(-h)))
	default:
		return ChanceOfP(Exp(-h))
	}
}

// Hazard returns -log P, which does not underflow when Q is tiny.
func (c Chance) Hazard() Wide {
	if c.Q.Float() < 1e-20 {
		return c.Q
	}
	return From(-c.P.Log())
}

// Logit returns log(Q/P).
func (c Chance) Logit() float64 { return c.Q.Log() - c.P.Log() }

// Swap exchanges working and failing.
func (c Chance) Swap() Chance { return Chance{c.Q, c.P} }

// Smaller returns the smaller of P and Q.
func (c Chance) Smaller() Wide { return Min(c.P, c.Q) }

// Balance derives the larger of P and Q from the smaller.
func (c Chance) Balance() Chance {
	if c.P.Less(c.Q) {
		return ChanceOfP(c.P)
	}
	return ChanceOfQ(c.Q)
}

// And returns the chance that two independent things both work.
func (c Chance) And(other Chance) Chance {
	return Chance{c.P.Mul(other.P), c.Q.Add(c.P.Mul(other.Q))}.Balance()
}

// All returns the chance that n independent copies all work.
func (c Chance) All(n int) Chance {
	all := Chance{P: One()}
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			all = all.And(c)
		}
		c = c.And(c)
	}
	return all
}

// Drop returns c.P - later.P, by way of whichever tail is smaller.
func (c Chance) Drop(later Chance) Wide {
	if c.P.Less(later.Q) {
		return c.P.Sub(later.P)
	}
	return later.Q.Sub(c.Q)
}
