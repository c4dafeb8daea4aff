// Worked examples. The page opens on the first.

/** @type {{title: string, story: string, line: string}[]} */
export const PRESETS = [
  {
    title: 'A line of pumps',
    story: 'A line of 1,000 pumps fails if 10 among any 20 neighbours do. Each is down a tenth of the time.',
    line: 'reliability 10-within-20-out-of-1000:F --q 0.1',
  },
  {
    title: 'Weakest pump',
    story: 'A pipeline stops when two pumps in a row have failed. A file gives the chance for each. Which should be improved?',
    line: 'importance consecutive-2-out-of-10:F --components examples/pumps.csv --digits 3',
  },
  {
    title: 'Best order',
    story: 'Where should each of ten unequal pumps go, for the most reliable pipeline?',
    line: 'arrange consecutive-2-out-of-10:F --components examples/pumps.csv',
  },
  {
    title: 'Wear',
    story: 'The pumps wear out by a Weibull law. How does the pipeline age?',
    line: "curve consecutive-2-out-of-10:F --life 'weibull(shape=2,scale=40000)' --t 0:50000:1000 --digits 4",
  },
  {
    title: 'Repair',
    story: 'Each pump runs for 5,000 hours on average, and takes 48 to repair. How often does the pipeline stop?',
    line: 'availability consecutive-2-out-of-10:F --mttf 5000 --mttr 48',
  },
  {
    title: 'Coin streak',
    story: 'The chance of 6 heads in a row in 50 tosses, as an exact fraction too.',
    line: 'reliability consecutive-6-out-of-50:G --p 1/2 --exact',
  },
  {
    title: 'Control chart',
    story: 'How many points pass before a chart signals, as the mean shifts? At a shift of 0 these are false alarms.',
    line: 'rules shewhart western-electric --shift 0:3:0.25',
  },
  {
    title: 'Either face',
    story: 'How soon do ten tosses in a row come up all heads or all tails?',
    line: "rules '10 in a row alike' --outcomes H=1/2,T=1/2 --n 0:3000:100",
  },
  {
    title: 'Start-up test',
    story: 'A generator passes if it starts 20 times in a row before it has stalled 5 times. Which comes first?',
    line: "rules '20 in a row start, 5 in total stall' --outcomes start=0.9,stall=0.1 --by-rule",
  },
  {
    title: 'False alarms',
    story: 'A health check fails by chance now and then. How many checks pass between false alarms, under three rules?',
    line: 'wait consecutive-2-out-of-n:F consecutive-3-out-of-n:F 3-within-10-out-of-n:F --q 0.01:0.1:0.01',
  },
  {
    title: 'Design a rule',
    story: 'How many in a row must an alarm ask for, to get through a year of checks, one a minute, 99% of the time?',
    line: 'design consecutive-k-out-of-525600:F --q 0.02 --target 99%',
  },
  {
    title: 'Packet bursts',
    story: 'A code repairs 3 lost packets in any 16. One in 200 is lost, and a loss is followed by another 30% of the time.',
    line: 'reliability 4-within-16-out-of-10000:F --q 1/200 --burst 0.3',
  },
  {
    title: 'Circuit breaker',
    story: 'A breaker trips when k of the last 100 calls have failed. Which k gets through ten million calls, a fifth of them failing, 99% of the time?',
    line: 'design k-within-100-out-of-10000000:F --q 0.2 --target 99%',
  },
  {
    title: 'Cluster of events',
    story: 'A plant has an incident on 3% of its days. The unreliability is the p-value of 6 within some 30 days of five years: a scan statistic.',
    line: 'reliability 6-within-30-out-of-1826:F --q 0.03',
  },
  {
    title: 'Cluster or total',
    story: 'A strip of 100 LEDs is rejected for 3 dead in a row, or 10 in all.',
    line: 'reliability consecutive-3-or-10-out-of-100:F --q 0.03',
  },
  {
    title: 'Cable under stress',
    story: 'A cable of 20 strands snaps when 3 neighbours do. All bear one random load, and five are from a weaker batch.',
    line: "reliability circular-consecutive-3-out-of-20:F --stress 'normal(mean=300,sd=30)' " +
      "--strength '15*normal(mean=500,sd=25),5*normal(mean=440,sd=25)'",
  },
  {
    title: 'Grid of pixels',
    story: 'A display is rejected if a block of 2 by 3 pixels is dark. Which pixels matter most?',
    line: 'importance 2x3-out-of-6x20:F --q 0.05 --digits 3',
  },
  {
    title: 'Network',
    story: 'A bridge of five blocks works while some working blocks join s to t.',
    line: "importance 'network(s-1-4-t, s-2-5-t, 1-3-5, 2-3-4)' --p 0.9,0.8,0.7,0.6,0.5",
  },
  {
    title: 'Fault tree',
    story: 'A boiler may run dry within a year. Its fault tree, in Open-PSA XML, brings the chances of its own events.',
    line: 'importance @examples/boiler.xml --t 8760 --digits 3',
  },
  {
    title: 'Which lasts longer',
    story: 'Does a vote of two in three outlive a block in series with a pair, whatever the law of the components?',
    line: "compare 2-out-of-3:G 'series(a, parallel(b, c))'",
  },
  {
    title: 'Fit field data',
    story: 'A strip of 30 LEDs has failed when 3 in a row are dark. From simulated records of 30 strips, find the law of one LED.',
    line: 'fit consecutive-3-out-of-30:F --data examples/strips.csv --law weibull --t 2000 --digits 3',
  },
];
