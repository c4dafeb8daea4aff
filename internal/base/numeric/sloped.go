package numeric

// A Sloped is a number with its derivative.
type Sloped struct{ Value, Slope Wide }

func Constant(x float64) Sloped { return Sloped{Value: From(x)} }

func (a Sloped) Add(b Sloped) Sloped { return Sloped{a.Value.Add(b.Value), a.Slope.Add(b.Slope)} }

func (a Sloped) Complement() Sloped { return Sloped{a.Value.Complement(), a.Slope.Neg()} }

func (a Sloped) Mul(b Sloped) Sloped {
	return Sloped{a.Value.Mul(b.Value), a.Slope.Mul(b.Value).Add(a.Value.Mul(b.Slope))}
}

func (a Sloped) Div(b Sloped) Sloped {
	ratio := a.Value.Div(b.Value)
	return Sloped{ratio, a.Slope.Sub(ratio.Mul(b.Slope)).Div(b.Value)}
}
