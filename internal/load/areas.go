package load

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"muster/client"
)

const (
	// The areas lie on a grid, so far apart that a radio which is outside its own is in none.
	areaRadius, areaSpacing = 500.0, 3000.0 // metres
	gridWidth               = 100
	// lap is how many reports a radio makes between one entry into its area and the next.
	lap = 20
)

func centre(area int) client.Point {
	return client.Point{Lat: 48, Lon: 8}.Move(0, areaSpacing*float64(area/gridWidth)).Move(90, areaSpacing*float64(area%gridWidth))
}

// criteria describes an area: every other one as a polygon of 12 corners, and the rest as circles.
func criteria(area int) string {
	if c := centre(area); area%2 == 0 {
		return fmt.Sprintf("circle:%f;%f;%.0f", c.Lat, c.Lon, areaRadius)
	}
	var corners []string
	for bearing := 0.0; bearing < 360; bearing += 30 {
		p := centre(area).Move(bearing, areaRadius)
		corners = append(corners, fmt.Sprintf("%f;%f", p.Lat, p.Lon))
	}
	return "polygon:" + strings.Join(corners, ";")
}

// driver is a radio on its way in and out of one area.
type driver struct {
	*radio
	area int
	// step is how far it is round its lap, and it is inside for the steps before stay.
	step, stay float64
}

func (d *driver) inside() bool { return d.step < d.stay }

func (d *driver) report(ctx context.Context) error {
	metres := areaRadius * (0.1 + 0.7*rand.Float64())
	if !d.inside() {
		metres += 1.2 * areaRadius
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if err := d.ReportPosition(ctx, centre(d.area).Move(360*rand.Float64(), metres)); err != nil {
		return fmt.Errorf("the report of %s failed: %w", d.ID(), err)
	}
	return nil
}

// drivers spreads each team round the lap, so that about Size of it are inside at any time. The caller and one more
// stay inside, which keeps the call up.
func (r *run) drivers() (all []*driver, inside [][]*radio) {
	inside = make([][]*radio, r.Calls)
	for area := range r.Calls {
		team := r.team(area)
		spacing := lap / float64(len(team)-2)
		for i, u := range team {
			d := &driver{radio: u, area: area, stay: lap}
			if i >= 2 {
				d.step, d.stay = (float64(i-2)+0.5)*spacing, max(float64(r.Size-2)*spacing, 1)
			}
			if all = append(all, d); d.inside() {
				inside[area] = append(inside[area], u)
			}
		}
	}
	return all, inside
}

func (r *run) drives(ctx context.Context) error {
	drivers, inside := r.drivers()
	r.stage(func() string { return "the radios report where they are" })
	if err := each(len(drivers), atOnce, func(i int) error { return drivers[i].report(ctx) }); err != nil {
		return err
	}
	if err := r.placeAll(ctx, func(ctx context.Context, area int) error {
		return r.call(ctx, inside[area], client.CallRequest{Criteria: criteria(area)})
	}); err != nil {
		return err
	}
	period := cmp.Or(r.ReportPeriod, 5*time.Second)
	turns := rand.Perm(len(drivers))
	defer r.Timing()()
	r.measure(ctx, "invitations", &r.invitations, func(timed context.Context) {
		began := time.Now()
		_ = each(len(drivers), len(drivers), func(i int) error {
			due := began.Add(period * time.Duration(turns[i]) / time.Duration(len(drivers)))
			for ; sleep(timed, time.Until(due)); due = due.Add(period) {
				if err := r.drive(ctx, drivers[i], due); err != nil && ctx.Err() == nil {
					r.fail(err)
					break
				}
			}
			return nil
		})
	})
	return nil
}

// drive takes one step, and sees that the call follows. Times count from when the report was due, so that a stall of
// this process hides nothing.
func (r *run) drive(ctx context.Context, d *driver, due time.Time) error {
	wasInside := d.inside()
	if d.step++; d.step >= lap {
		d.step -= lap
	}
	if d.inside() && !wasInside {
		d.entered.Store(&due)
	}
	if err := d.report(ctx); err != nil {
		return err
	}
	r.reports.Add(time.Since(due))
	return d.await(ctx, "its call to follow its position", func() bool { return (d.call.Load() != nil) == d.inside() })
}
