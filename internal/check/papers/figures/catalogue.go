package main

import (
	"fmt"
	"slices"

	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/check/papers"
	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
)

func all() []figure { return slices.Concat(akiHirano(), navarroEryilmaz(), kanOzkut()) }

func akiHirano() []figure {
	const line = "consecutive-2-out-of-5:F"
	from := paper{"aki-hirano", "Aki and Hirano (1996)"}
	exponential := func(mean float64) law.Law { return law.Exponential{Rate: 1 / mean} }
	weibull := func(c float64) law.Law { return law.Weibull{Shape: c, Scale: 1} }
	pareto := func(beta float64) law.Law { return law.Pareto{Shape: beta - 1, Scale: 2} }
	densities := func(parameter string, component func(float64) law.Law, values ...float64) (curves []curve) {
		for _, value := range values {
			curves = append(curves, curve{fmt.Sprint(parameter, " = ", value), line, density(component(value))})
		}
		return curves
	}
	return []figure{
		{from, 1, line + ", exponential components", "t", "density", span(0, 6, 240), plot.Line, densities("1/μ", exponential, 1, 2, 3)},
		{from, 2, line + ", Weibull(1, c) components", "t", "density", span(0, 2.5, 200), plot.Line, densities("c", weibull, 1, 2, 3)},
		{from, 3, line + ", Weibull(α, c) components", "c", "φ(c)", span(0.5, 5, 90), plot.Line, []curve{{"", line, momentRatio(weibull)}}},
		{from, 4, line + ", Pareto(2, β) components", "t", "density", span(2, 4, 200), plot.Line, densities("β", pareto, 4, 5, 6)},
		{from, 5, line + ", Pareto(α, β) components", "β", "φ1(β)", span(3, 10, 70), plot.Line, []curve{{"", line, momentRatio(pareto)}}},
	}
}

func navarroEryilmaz() []figure {
	const mrl, three, four = "mean residual life", "consecutive-3-out-of-5:F", "consecutive-4-out-of-5:F"
	from := paper{"navarro-eryilmaz", "Navarro and Eryılmaz (2007)"}
	atRate := func(lambda float64) quantity { return meanResidualLife(model.IID(law.Exponential{Rate: lambda})) }
	twoRates := func(line string) []curve { return []curve{{"λ = 2", line, atRate(2)}, {"λ = 3", line, atRate(3)}} }
	pair := meanResidualLife(papers.UnorderedPair())
	var everyK []curve
	for k := 1; k <= 5; k++ {
		everyK = append(everyK, curve{fmt.Sprint("k = ", k), fmt.Sprintf("consecutive-%d-out-of-5:G", k), atRate(2)})
	}
	times := span(0, 3, 150)
	return []figure{
		{from, 1, three + ", exponential components", "t", mrl, times, plot.Line, twoRates(three)},
		{from, 2, four + ", exponential components", "t", mrl, times, plot.Line, twoRates(four)},
		{from, 4, "The exchangeable pair of Example 3.1", "t", mrl, times, plot.Line, []curve{
			{"one component", "1-out-of-1:G", pair}, {"parallel", "1-out-of-2:G", pair}, {"series", "2-out-of-2:G", pair},
		}},
		{from, 5, "consecutive-k-out-of-5:G, exponential components with λ = 2", "t", mrl, times, plot.Line, everyK},
	}
}

func kanOzkut() []figure {
	from := paper{"kan-ozkut", "Kan and Ozkut (2020)"}
	overlaps := func(m, k, n int, at quantity, ls ...int) (curves []curve) {
		for _, l := range ls {
			curves = append(curves, curve{fmt.Sprintf("m = %d, l = %d", m, l), fmt.Sprintf("%d-consecutive-%d,%d-out-of-%d:F", m, k, l, n), at})
		}
		return curves
	}
	ps, js := span(0.01, 0.99, 98), span(2, 10, 8)
	independent, mixed := jointWithFirst(model.Identical(0.9)), jointWithFirst(model.Beta(9, 1))
	return []figure{
		{from, 1, "m-consecutive-2,l-out-of-20:F", "p", "JRI(2, 5)", ps, plot.Line, overlaps(3, 2, 20, jointOverP(2, 5), 0, 1)},
		{from, 2, "m-consecutive-5,l-out-of-12:F", "p", "JRI(2, 5)", ps, plot.Line, overlaps(2, 5, 12, jointOverP(2, 5), 0, 1)},
		{from, 3, "m-consecutive-3,l-out-of-10:F, p = 0.9", "j", "JRI(1, j)", js, plot.LineAndDots, overlaps(2, 3, 10, independent, 1, 2)},
		{from, 4, "m-consecutive-3,l-out-of-10:F, p from beta(9, 1)", "j", "JRI(1, j)", js, plot.LineAndDots,
			slices.Concat(overlaps(2, 3, 10, mixed, 1, 2), overlaps(3, 3, 10, mixed, 1, 2))},
	}
}
