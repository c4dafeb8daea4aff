package bench

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/consec/consec"
	"github.com/consec/consec/estimate"
	"github.com/consec/consec/importance"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/law"
	"github.com/consec/consec/lifetime"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
	"github.com/consec/consec/signature"
	"github.com/consec/consec/system"
)

type job func(ctx context.Context)

// race reports the best time of ours, and how many times longer the best of theirs is.
func race(b *testing.B, name string, ours, theirs job) {
	b.Run(name, func(b *testing.B) {
		best := [2]time.Duration{time.Hour, time.Hour}
		for b.Loop() {
			for i, run := range []job{ours, theirs} {
				if began := time.Now(); run != nil {
					run(b.Context())
					best[i] = min(best[i], time.Since(began))
				}
			}
		}
		if b.ReportMetric(float64(best[0]), "ns/op"); theirs != nil {
			b.ReportMetric(float64(best[1])/float64(best[0]), "times")
		}
	})
}

func window(k, m, n int) system.System { return oracle.Must(system.Window(k, m, n)) }

func reliabilityOf(s system.System, models ...model.Model) job {
	return func(ctx context.Context) { oracle.Must(reliability.Each(ctx, s, models)) }
}

func signatureOf(s system.System) job {
	return func(ctx context.Context) { oracle.Must(signature.Of(ctx, s, signature.Samaniego)) }
}

func importanceOf(k, m, n int) job {
	return func(ctx context.Context) { oracle.Must(importance.Of(ctx, window(k, m, n), independent(unequal(n)))) }
}

func sweepOfQ() (ours, theirs job) {
	var models []model.Model
	for i := range 200 {
		models = append(models, model.Independent(model.Q(float64(i+1)/1000)))
	}
	return reliabilityOf(window(9, 18, 300), models...), func(context.Context) {
		for i := range models {
			referenceSweep(9, 18, slices.Repeat([]float64{float64(i+1) / 1000}, 300))
		}
	}
}

// BenchmarkAgainstReference says how many times faster than plain Go each workload is.
func BenchmarkAgainstReference(b *testing.B) {
	swept := func(k, m int, q []float64) job { return func(context.Context) { referenceSweep(k, m, q) } }
	counted := func(k, m, n int) job { return func(context.Context) { referenceCounts(k, m, n) } }
	ours, theirs := sweepOfQ()
	race(b, "line", reliabilityOf(window(12, 24, 1000), model.Identical(0.9)), swept(12, 24, slices.Repeat([]float64{0.1}, 1000)))
	race(b, "unequal", reliabilityOf(window(10, 20, 5000), independent(unequal(5000))), swept(10, 20, unequal(5000)))
	race(b, "sweep", ours, theirs)
	race(b, "billion", reliabilityOf(window(10, 20, 1e9), model.Identical(0.96)), swept(10, 20, slices.Repeat([]float64{0.04}, 1000)))
	race(b, "signature", signatureOf(window(10, 20, 100)), counted(10, 20, 100))
	race(b, "long-signature", signatureOf(window(3, 3, 3000)), counted(3, 3, 3000))
	race(b, "importance", importanceOf(10, 20, 2000), swept(10, 20, unequal(2000)))
}

// BenchmarkGrowth says how many times longer ten times the components take.
func BenchmarkGrowth(b *testing.B) {
	for name, sized := range map[string]func(tenfold int) job{
		"identical":  func(f int) job { return reliabilityOf(window(10, 20, 1e6*f), model.Identical(0.96)) },
		"unequal":    func(f int) job { return reliabilityOf(window(10, 20, 2000*f), independent(unequal(2000*f))) },
		"signature":  func(f int) job { return signatureOf(window(3, 3, 2000*f)) },
		"importance": func(f int) job { return importanceOf(10, 20, 1000*f) },
	} {
		race(b, name, sized(1), sized(10))
	}
}

// BenchmarkThreads says how many times longer one thread takes than two.
func BenchmarkThreads(b *testing.B) {
	sweep, _ := sweepOfQ()
	for name, run := range map[string]job{"sweep": sweep, "simulation": func(ctx context.Context) {
		oracle.Must(reliability.Simulate(ctx, window(6, 10, 100), model.Identical(0.8), 500_000, 1))
	}} {
		on := func(threads int) job { return func(ctx context.Context) { run(consec.WithThreads(ctx, threads)) } }
		race(b, name, on(2), on(1))
	}
}

// BenchmarkQuestions times the questions that have no yardstick.
func BenchmarkQuestions(b *testing.B) {
	weibull := model.IID(law.Weibull{Shape: 2, Scale: 1000})
	var records []estimate.Record
	for _, t := range oracle.Must(lifetime.Simulate(b.Context(), window(3, 3, 100), weibull, 100_000, 1)) {
		records = append(records, estimate.FailedAt(t))
	}
	for _, q := range []float64{0.1, 1e-6} {
		race(b, fmt.Sprint("joint-importance-", q), func(ctx context.Context) {
			oracle.Must(importance.Joint(ctx, oracle.Must(system.Runs(3, 3, 1, 1000)), model.Independent(model.Q(q))))
		}, nil)
	}
	race(b, "lifetime", func(ctx context.Context) { oracle.Must(lifetime.Of(ctx, window(8, 16, 1000), weibull)) }, nil)
	race(b, "fit", func(ctx context.Context) {
		oracle.Must(estimate.Life(ctx, window(3, 3, 100), records, oracle.Must(estimate.ParseCandidate("weibull")), estimate.LifeOptions{}))
	}, nil)
}
