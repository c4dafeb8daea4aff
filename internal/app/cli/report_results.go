package cli

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/consec/consec/internal/app/datafile"
	"github.com/consec/consec/internal/app/report"
	"github.com/consec/consec/internal/base/notation"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
)

const (
	sweepMethod = "Exact, not simulated: the components are read in order through a diagram of the system's states, or a closed form is used where one exists. " +
		"The smaller of the two chances is summed on its own, so it keeps its digits."
	boundsMethod = "Proved bounds, not the exact value: they follow from the chances that short stretches survive. " +
		"The Hunter-Worsley and block bounds, where shown, are those of Kan (2009)."
)

// dependenceMethod says how the components' model enters a result.
func (r *reporter) dependenceMethod() string {
	switch c := r.given; {
	case c.given("burst"):
		return " Each state also remembers whether the last component has failed."
	case c.quantity == datafile.Strength:
		return " Given the stress the components are independent, and the result is integrated over it numerically."
	case c.given("copula") || r.isMultiPareto() || notation.IsCall(c.p+c.q):
		return " The dependence enters as a weighted sum, or as a numerical integral over a factor that the components share."
	}
	return ""
}

// lifeWords is the component flags without the times.
func (r *reporter) lifeWords() (words []string) {
	for pair := range slices.Chunk(r.given.words(), 2) {
		if pair[0] != "--t" {
			words = append(words, pair...)
		}
	}
	return words
}

func (r *reporter) reliabilitySections(ctx context.Context) ([]report.Section, error) {
	const title = "Reliability"
	switch {
	case r.given.quantity == datafile.NoQuantity:
		return inapplicable(title, "it needs to know how the components behave, as from --p, --q or --life")
	case r.scenarios == nil:
		return inapplicable("Reliability at a given time", "no time was given; add --t")
	}
	exact := topic{title: title, question: "reliability", flags: r.given.words(), method: sweepMethod + r.dependenceMethod(),
		text:  "Reliability is the chance that the system works, and unreliability the chance that it has failed.",
		table: report.Table{Hide: []string{"method"}, Spread: true}}
	if len(r.scenarios) > 1 {
		exact.picture = "reliability"
	}
	return r.exactOrBounds(ctx, exact)
}

// exactOrBounds asks for the bounds on a reliability that is out of reach.
func (r *reporter) exactOrBounds(ctx context.Context, t topic) ([]report.Section, error) {
	exact, err := r.sections(ctx, t)
	if err != nil || exact[0].LeftOut == "" || r.structure.Traits().Window == nil {
		return exact, err
	}
	exact[0].Title += " (exact)"
	t.title, t.question, t.method, t.picture = t.title+" (bounds)", "bounds", boundsMethod, "bounds"
	t.text += " The exact value is out of reach; the reliability lies between lower and upper."
	t.table.Hide = []string{"hunter_worsley", "block", "midpoint", "product", "exact"}
	bounds, err := r.sections(ctx, t)
	if err == nil {
		bounds[0].Notes = nil // they are on the hidden columns
	}
	return append(exact, bounds...), err
}

func (r *reporter) curveSections(ctx context.Context) ([]report.Section, error) {
	switch {
	case r.hasLifetimes():
		return r.sections(ctx, topic{title: "Over time", question: "curve", flags: r.lifeWords(), picture: "curve", table: report.Table{Hide: []string{"unreliability"}, Spread: true},
			text: "The hazard rate is the rate of failure of a system that still works at t. The mean residual life, mrl, is how much longer it then lasts on average.",
			method: "At each time the reliability is exact, and the density comes from its derivative in the same pass. The mean residual life is a numerical integral. " +
				"The times run until 99.9% of systems have failed." + r.dependenceMethod()})
	case len(r.scenarios) > 1:
		return nil, nil // the section on reliability has the curve
	}
	return r.exactOrBounds(ctx, topic{title: "Reliability against that of the components", question: "reliability", picture: "curve", method: sweepMethod,
		text:  "This is a property of the structure: here all components are independent and alike, each working with the chance p and failing with q = 1 − p.",
		table: report.Table{Hide: []string{"method"}, Spread: true}, flags: []string{"--p", "0:1:0.02"}, prepare: r.zoom})
}

// zoom narrows the sweep of a large system, which goes from working to failed close to one end of it.
func (r *reporter) zoom(ctx context.Context, t *topic) error {
	for _, flag := range []string{"--q", "--p"} {
		for step := 0; ; step++ {
			end := []float64{5, 2, 1}[step%3] * math.Pow10(-1-step/3) // 0.5, 0.2, 0.1, 0.05, ...
			settled, err := r.settled(ctx, t.question == "bounds", flag == "--p", end)
			if err != nil {
				return err
			} else if !settled {
				break
			}
			t.flags = []string{flag, fmt.Sprintf("0:%.1g:%.1g", end, end/50)}
		}
	}
	return nil
}

// settled reports whether the system has all but surely failed at a chance q, or works at a chance p.
func (r *reporter) settled(ctx context.Context, bounded, isP bool, chance float64) (_ bool, err error) {
	components := model.Independent(model.Q(chance))
	if isP {
		components = model.Identical(chance)
	}
	var found reliability.Result
	if bounded {
		bounds, err := reliability.Bounds(ctx, r.of.System, components)
		if err != nil || bounds.Lower == nil {
			return false, err
		}
		found = *bounds.Lower
	} else if found, err = reliability.Of(ctx, r.of.System, components); err != nil {
		return false, err
	}
	if isP {
		found.Reliability = found.Unreliability
	}
	return numeric.Wide(found.Reliability).Float() < smallChance, nil
}

func (r *reporter) lifetimeSections(ctx context.Context) ([]report.Section, error) {
	const title = "Lifetime"
	if !r.hasLifetimes() {
		return inapplicable(title, "it needs the laws of the components' lifetimes, as from --life")
	}
	return r.sections(ctx, topic{title: title, question: "lifetime", flags: r.lifeWords(),
		text: "By the times b1 and b10, 1% and 10% of systems have failed. The limit of the mean residual life, mrl, is for great ages. Times are in the unit of the components' laws.",
		method: "The mean and variance are adaptive integrals of the exact reliability, and the median and B-lives are its roots. " +
			"The shapes are read off the curves numerically, and are not proved."})
}

func (r *reporter) signatureSections(ctx context.Context) ([]report.Section, error) {
	topics := []topic{{title: "Signature", question: "signature", picture: "signature", table: report.Table{Greatest: "value"},
		text:   "The chance that the i-th failure is the one that stops the system, if the components fail in random order (Samaniego's signature). It depends on the structure alone.",
		method: "From the share of the states with i failed components in which the system works, counted without simulation."}}
	if r.given.rows.Types != nil {
		topics = append(topics, topic{title: "Survival signature", question: "signature", flags: []string{"--kind", "survival", "--components", r.given.file},
			text:   "The chance that the system works when so many components of each type do, wherever they lie.",
			method: "The working states are counted exactly, for each number of working components of each type."})
	}
	return r.sections(ctx, topics...)
}

func (r *reporter) importanceSections(ctx context.Context) ([]report.Section, error) {
	measures := topic{title: "Importance", question: "importance", flags: r.given.words(), picture: "importance", table: report.Table{Greatest: "birnbaum"},
		text: "With F the unreliability, and F1 and F0 the same given that a component has failed or works: Birnbaum importance is F1 − F0; criticality is that times q/F, " +
			"with q the component's chance of failing; the risk achievement worth, raw, is F1/F; and the risk reduction worth, rrw, is F/F0.",
		method: "F1 and F0 come from passes forward and backward through the diagram of the system's states, without simulation." + r.dependenceMethod()}
	var topics []topic
	if r.given.quantity == datafile.NoQuantity {
		measures.title, measures.flags = "Structural importance", append(measures.flags, "--p", "1/2")
		measures.text = "Every component works with the chance 1/2 here, so that only its place counts. " + measures.text
	}
	if r.scenarios != nil || !r.hasLifetimes() {
		topics = append(topics, measures)
	}
	if r.hasLifetimes() {
		topics = append(topics, topic{title: "Importance over the whole life", question: "importance", flags: r.lifeWords(), picture: "causes", table: report.Table{Greatest: "barlow_proschan"},
			text:   "Barlow-Proschan importance is the chance that a component's failure is the one that stops the system.",
			method: "The rate at which each component stops the system is integrated numerically over time." + r.dependenceMethod()})
	}
	return r.sections(ctx, topics...)
}
