package query

import (
	"context"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/rules"
)

// Rules asks how long trials go on until one of several rules fires.
type Rules struct {
	Sets   []string
	Trials Trials
	N      string
	ByRule bool
	Target string
	Method Method
}

// About implements [Request].
func (*Rules) About() About {
	return About{
		Usage: "rules 'RULE, RULE, ...'...",
		Short: "Trials until a rule fires: control charts, streaks, words and demonstration tests",
		Long: `Trials follow one another until a rule fires. Each argument is one set of rules,
joined by commas or "or". The mean is the average run length.

  8 in a row WHAT, 1 WHAT    the last 8 trials, or the last one, are all WHAT
  2 of 3 WHAT                at least 2 of the last 3 are; at the start, 2 of those so far
  4 in total WHAT            4 have been, since the start
  WHAT then WHAT then WHAT   the last trials are these, in this order

Trials are standard normal points, unless a flag says otherwise. For points, WHAT is

  above 2, below -2, between 1 and 2, inside 1
  outside 1                  above 1 or below -1, mixed
  beyond 2                   above 2, or below -2, each side counted on its own
  rising, falling, alternating   after "in a row" only; these need --method simulation

With --outcomes or --transitions, WHAT is

  H                          an outcome; put a name with spaces in double quotes
  draw|loss                  any of these
  alike                      each outcome counted on its own

shewhart is 1 beyond 3. western-electric adds 2 of 3 beyond 2, 4 of 5 beyond 1
and 8 in a row beyond 0. nelson is his eight tests, which need a simulation.`,
		Example: `  consec rules western-electric                          # a false alarm every 91.75 points
  consec rules shewhart western-electric --shift 0:3:0.5 # how soon each catches a shift
  consec rules '1 beyond 3, 2 of 3 beyond 2' --target 370.4
  consec rules '10 in a row alike' --outcomes H=1/2,T=1/2 --n 100
  consec rules 'H then T then H' --outcomes H=1/2,T=1/2 --exact
  consec rules '20 in a row start, 5 in total stall' --outcomes start=0.9,stall=0.1 --by-rule
  consec rules nelson --method simulation`,
		Drawn: true,
	}
}

// Bind implements [Request].
func (r *Rules) Bind(f *Flags) {
	f.Arguments(&r.Sets, "a set of rules, such as western-electric or '8 in a row above 0'")
	r.Trials.bind(f)
	f.Text(&r.N, "n", "the chance of an alarm within `N` trials; also a list, or a sweep FROM:TO:STEP")
	f.Switch(&r.ByRule, "by-rule", "the chance that each rule is among the first to fire")
	f.Text(&r.Target, "target", "find the factor on all limits that gives this `MEAN` run length")
	r.Method.bind(f)
	f.Lookup("samples").Usage = "how many runs to simulate"
}

func (r *Rules) answer(ctx context.Context, s *session) (Answer, error) {
	extra, err := r.Method.columns()
	if err != nil {
		return Answer{}, err
	}
	if err := r.checkOneQuestion(); err != nil {
		return Answer{}, err
	}
	w := &watch{session: s, method: r.Method, extra: extra, shifted: r.Trials.Shift != ""}
	for _, text := range r.Sets {
		set, err := rules.Parse(text)
		if err != nil {
			return Answer{}, err
		}
		w.sets = append(w.sets, set)
	}
	w.trials, err = r.Trials.read(ctx, s)
	switch {
	case err != nil:
		return Answer{}, err
	case r.N != "":
		return w.alarms(ctx, r.N)
	case r.ByRule:
		return w.shares(ctx)
	case r.Target != "":
		return w.calibrations(ctx, r.Target)
	}
	return w.lengths(ctx)
}

func (r *Rules) checkOneQuestion() error {
	if r.N != "" && r.ByRule || r.Target != "" && (r.N != "" || r.ByRule) {
		return errs.Inputf("--n, --by-rule and --target ask different questions; give one of them")
	}
	if r.Target != "" && r.Method.simulated() {
		return errs.Inputf("--target needs the exact method; leave out --method simulation")
	}
	if r.Target != "" && r.Method.Fraction {
		return errs.Inputf("the factor of --target is not a fraction; leave out --exact")
	}
	return nil
}
