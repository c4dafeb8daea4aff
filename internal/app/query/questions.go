package query

// Questions returns an empty request of every kind, in the order of the help.
func Questions() []Request {
	return []Request{
		&Reliability{},
		&Describe{},
		&Signature{},
		&Bounds{},
		&Curve{},
		&Lifetime{},
		&Compare{},
		&Importance{},
		&Design{},
		&Wait{},
		&Rules{},
		&Arrange{},
		&Availability{},
		&Fit{},
		&FitStress{},
		&Simulate{},
		&Study{},
	}
}
