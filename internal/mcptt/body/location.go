package body

import (
	"fmt"
	"strconv"
	"time"

	"muster/internal/mcptt"
	"muster/internal/mcptt/geo"
)

// Location is the location body of TS 24.379 annex F.3.
type Location struct {
	Configuration *LocationConfiguration
	// RequestID, if set, asks for a report that repeats it.
	RequestID string
	Reports   []LocationReport
}

// LocationConfiguration tells a client when to report.
type LocationConfiguration struct {
	// MinInterval is the least time between two reports, in whole seconds and at least one.
	MinInterval time.Duration
	// Period and Metres trigger a report, unless zero.
	Period time.Duration
	Metres int
}

// LocationReport is one position.
type LocationReport struct {
	// ID repeats the RequestID that asked for the report.
	ID        string
	Trigger   string
	Emergency bool
	// User is whose position it is, where that is not the sender.
	User mcptt.ID
	// Point is nil where the client does not know where it is.
	Point *geo.Point
	At    time.Time
}

// The trigger IDs of a LocationConfiguration.
const (
	TriggerPeriod   = "period"
	TriggerDistance = "distance"
)

// Part writes the body.
func (l Location) Part() Part {
	w := newWriter("location-info", "urn:3gpp:ns:mcpttLocationInfo:1.0")
	if l.Configuration != nil {
		l.Configuration.write(w)
	}
	if l.RequestID != "" {
		w.leaf("Request", "", attr{"RequestId", l.RequestID})
	}
	for _, r := range l.Reports {
		r.write(w)
	}
	return w.part(TypeLocation)
}

func (c LocationConfiguration) write(w *writer) {
	w.open("Configuration", attr{"ConfigScope", "Full"})
	for _, name := range []string{"NonEmergencyLocationInformation", "EmergencyLocationInformation"} {
		w.open(name)
		w.leaf("GeographicalCoordinate", "")
		w.leaf("minimumIntervalLength", strconv.Itoa(max(1, int(c.MinInterval.Seconds()))))
		w.close()
	}
	w.open("TriggeringCriteria")
	if c.Period > 0 {
		w.leaf("PeriodicReport", strconv.Itoa(int(c.Period.Seconds())), attr{"TriggerId", TriggerPeriod})
	}
	if c.Metres > 0 {
		w.leaf("TravelledDistance", strconv.Itoa(c.Metres), attr{"TriggerId", TriggerDistance})
	}
	w.leaf("GeographicalAreaChange", "") // the schema demands it, empty or not
	w.close()
	w.close()
}

func (r LocationReport) write(w *writer) {
	reportType := "NonEmergency"
	if r.Emergency {
		reportType = "Emergency"
	}
	w.open("Report", attr{"ReportType", reportType}, attr{"ReportID", r.ID})
	w.optional("TriggerId", r.Trigger)
	w.optional("mcptt-reporting-uri", string(r.User))
	w.open("CurrentLocation")
	if r.Point != nil {
		lat, lon := geo.Encode(*r.Point)
		w.open("CurrentCoordinate")
		w.wrapped("longitude", "threebytes", strconv.Itoa(int(lon)))
		w.wrapped("latitude", "threebytes", strconv.Itoa(int(lat)))
		w.close()
	}
	if !r.At.IsZero() {
		w.open("anyExt")
		w.leaf("locTimestamp", r.At.UTC().Format(time.RFC3339))
		w.close()
	}
	w.close()
	w.close()
}

// Location reads the location body. A message without one gives the zero Location.
func (ps Parts) Location() (Location, error) {
	data, ok := ps.Find(TypeLocation)
	if !ok {
		return Location{}, nil
	}
	root, err := parseXML(data, "location-info")
	if err != nil {
		return Location{}, err
	}
	l := Location{RequestID: root.first("Request").attr("RequestId")}
	if c := root.first("Configuration"); c != nil {
		l.Configuration = &LocationConfiguration{
			MinInterval: time.Duration(wholeNumber(c.first("minimumIntervalLength"))) * time.Second,
			Period:      time.Duration(wholeNumber(c.first("PeriodicReport"))) * time.Second,
			Metres:      wholeNumber(c.first("TravelledDistance")),
		}
	}
	for _, e := range root.all("Report") {
		report, err := readReport(e)
		if err != nil {
			return Location{}, fmt.Errorf("location-info body: %w", err)
		}
		l.Reports = append(l.Reports, report)
	}
	return l, nil
}

// wholeNumber reads a setting, taking one that makes no sense as not given.
func wholeNumber(e *element) int {
	n, err := strconv.ParseUint(e.text(), 10, 24)
	if err != nil {
		return 0
	}
	return int(n)
}

func readReport(e *element) (LocationReport, error) {
	r := LocationReport{ID: e.attr("ReportID"), Trigger: e.first("TriggerId").text(), Emergency: e.attr("ReportType") == "Emergency"}
	r.At, _ = time.Parse(time.RFC3339, e.first("locTimestamp").text()) // without a zone it says nothing sure
	if uri := e.first("mcptt-reporting-uri").text(); uri != "" {
		var err error
		if r.User, err = mcptt.ParseID(uri); err != nil {
			return r, err
		}
	}
	coordinate := e.first("CurrentCoordinate")
	if coordinate == nil {
		return r, nil
	}
	var values [2]uint32
	for n, name := range []string{"latitude", "longitude"} {
		text := coordinate.first(name).text()
		value, err := strconv.ParseUint(text, 10, 24)
		if err != nil {
			return r, fmt.Errorf("%s %.40q is not a whole number from 0 to 16777215", name, text)
		}
		values[n] = uint32(value)
	}
	point := geo.Decode(values[0], values[1])
	r.Point = &point
	return r, nil
}

// Position returns the point of the first report, or nil.
func (l Location) Position() *geo.Point {
	if len(l.Reports) == 0 {
		return nil
	}
	return l.Reports[0].Point
}

// WithPosition returns ps with a report of a position, unless there is none.
func (ps Parts) WithPosition(point *geo.Point, emergency bool) Parts {
	if point == nil {
		return ps
	}
	return append(ps, Location{Reports: []LocationReport{{Point: point, Emergency: emergency}}}.Part())
}
