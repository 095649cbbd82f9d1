//go:build ignore

package main

import "muster/internal/basemap"

// feature is a line, or the outline of a polygon, or a landmark's one point.
type feature struct {
	kind basemap.Kind
	name string
	line line
}

var (
	river    = curve(-2050, 290, -1600, 120, -1150, 230, -700, -60, -300, -330, 150, -300, 550, -440, 950, -380, 1400, -640, 2050, -720)
	mainLine = curve(-2050, 800, -1200, 720, -400, 630, -100, 620, 200, 630, 900, 720, 1200, 790, 1500, 890, 2050, 1090)
	branch   = curve(900, 720, 1150, 690, 1380, 520, 1470, 250, 1490, -100, 1500, -400)
	yard     = path(180, 600, 900, 680, 1230, 770, 1180, 1010, 700, 1000, 210, 860)
)

var land = []feature{
	{basemap.Wood, "Alder Forest", blob(-2000, 950, -1500, 900, -1270, 1120, -1150, 1450, -1600, 1480, -1980, 1380)},
	{basemap.Wood, "Fox Wood", blob(1200, -900, 1550, -830, 1980, -900, 1960, -1380, 1450, -1470, 950, -1400, 1130, -1180)},
	{basemap.Wood, "", blob(1400, 1100, 1700, 1090, 1980, 1250, 1850, 1470, 1250, 1470, 700, 1400, 1200, 1290)},
	{basemap.Industry, "", yard},
	{basemap.Industry, "", path(1230, -60, 1200, -380, 1440, -560, 1860, -610, 1880, 340, 1260, 400)},
	{basemap.Park, "", blob(-1900, -480, -1500, -380, -1230, -620, -1060, -950, -1150, -1270, -1600, -1350, -1900, -1100)},
	{basemap.Park, "Abbey Park", blob(-960, 260, -720, 230, -540, 110, -490, -90, -600, -70, -800, 70)},
	{basemap.Park, "Water Meadows", blob(20, -380, 250, -390, 520, -500, 760, -480, 680, -610, 330, -600, 50, -530)},
	{basemap.Park, "Cemetery", blob(-280, 790, -20, 790, 10, 970, -290, 960)},
	{basemap.Park, "Sports Ground", blob(-760, -900, -480, -890, -450, -1090, -730, -1110)},
	{basemap.Water, "Alder Lake", blob(-1780, -640, -1550, -560, -1420, -730, -1230, -900, -1280, -1130, -1520, -1170, -1620, -980, -1790, -880)},
	{basemap.River, "River Alder", river},
	{basemap.River, "", curve(-1640, -620, -1700, -350, -1620, -120, -1600, 120)},
}

var buildings = []line{
	shed(-100, 575, 130, 34, 0), shed(520, 885, 190, 40, 12), shed(930, 950, 200, 44, 6), shed(680, 300, 120, 36, 15),
	shed(672, 335, 40, 70, 15), shed(1350, 130, 130, 70, 4), shed(1350, 290, 110, 60, 4), shed(1350, -130, 120, 80, 4),
	shed(1370, -300, 90, 110, 4), shed(1590, 190, 70, 170, 4), shed(1790, 200, 80, 130, 4), shed(1590, -150, 70, 150, 4),
	tank(1770, -90, 28), tank(1840, -90, 28), tank(1770, -170, 28), tank(1840, -170, 28), tank(1780, -260, 36), tank(1790, -370, 36),
	tank(1590, -330, 30), shed(-30, 190, 60, 26, 0),
}

var roads = []feature{
	{basemap.Road, "West Road", curve(-2050, 520, -1500, 460, -950, 400, -430, 220)},
	{basemap.Road, "High Street", curve(-430, 220, -100, 130, 240, 110)},
	{basemap.Road, "Works Road", curve(240, 110, 700, 90, 1090, -10, 1500, 10, 2050, 80)},
	{basemap.Road, "North Road", curve(-380, 1500, -480, 1060, -420, 640, -290, 380, -100, 130)},
	{basemap.Road, "Bridge Street", curve(-100, 130, -50, -120, -70, -400, -150, -750)},
	{basemap.Road, "South Road", curve(-150, -750, -60, -1150, -130, -1500)},
	{basemap.Road, "Westway", curve(-480, 1060, -980, 1000, -1310, 730, -1390, 200, -1230, -380, -800, -720, -150, -750)},
	{basemap.Road, "Southway", curve(-150, -750, 450, -850, 880, -720, 1010, -380, 1090, -10)},
	{basemap.Road, "Yard Road", curve(1090, -10, 1080, 380, 1260, 720, 1230, 1060, 850, 1110, 300, 1060, -480, 1060)},
	{basemap.Street, "Town Wall", blob(-430, 220, -290, 380, -50, 440, 170, 340, 240, 110, 160, -110, -50, -190, -300, -130, -430, 30).closed()},
	{basemap.Street, "Market Ring", blob(-260, 180, -130, 290, 50, 240, 80, 60, -40, -30, -220, 20).closed()},
	{basemap.Street, "Station Street", curve(-100, 130, -70, 300, -50, 440, -90, 530)},
	{basemap.Street, "Station Approach", curve(-430, 530, -90, 530, 300, 535, 700, 560, 1160, 480)},
	{basemap.Street, "Abbey Lane", curve(-100, 130, -220, 20, -300, -130, -400, -270, -520, -470, -560, -780)},
	{basemap.Street, "Church Lane", curve(50, 240, 170, 340, 300, 535)},
	{basemap.Street, "Tanners Row", curve(80, 60, 160, -110, 330, -230, 620, -310, 1070, -250)},
	{basemap.Street, "Cooper Lane", curve(-260, 180, -320, 90, -430, 30)},
	{basemap.Street, "Depot Lane", curve(300, 1080, 340, 930, 700, 985, 1260, 1020)},
	{basemap.Street, "Tank Farm Road", curve(1690, 380, 1690, 30, 1690, -420, 1560, -480, 1290, -400, 1250, -200, 1250, 30, 1270, 370, 1690, 380)},
	{basemap.Street, "Lake Drive", curve(-1200, -340, -1500, -450, -1820, -500, -1900, -900, -1600, -1260, -1180, -1230, -1060, -900, -930, -600)},
	{basemap.Street, "Fox Lane", curve(760, -740, 1050, -930, 1450, -1120, 2050, -1170)},
	{basemap.Street, "Forest Lane", curve(-1080, 900, -1400, 1130, -1700, 1200, -2050, 1400)},
}

// district is built-up land that a bent grid of side streets fills.
type district struct {
	outline        line
	degrees        float64
	along, between float64 // the size of a block in metres
}

var districts = []district{
	{blob(-1120, 760, -500, 700, 130, 700, 190, 1050, 60, 1340, -450, 1380, -1000, 1270), 8, 190, 115},
	{blob(-1780, 300, -1400, 230, -1000, 280, -520, 210, -400, 380, -470, 580, -1200, 660, -1760, 700), -8, 150, 120},
	{blob(270, 100, 230, -200, 560, -360, 1020, -320, 1130, 50, 1080, 520, 650, 590, 250, 500), 18, 170, 125},
	{blob(-90, -560, 350, -630, 850, -560, 980, -850, 760, -1180, 250, -1330, -110, -1260, -170, -850), -14, 200, 115},
	{blob(-1400, 60, -1100, 130, -720, -130, -330, -400, -60, -420, -100, -1200, -500, -1270, -930, -1130, -1000, -650, -1330, -380), -35, 180, 130},
}

var oldTown = blob(-480, 230, -380, 540, -50, 590, 260, 520, 330, 100, 230, -230, -60, -270, -330, -240, -480, -20)

var areas = []feature{
	{basemap.Area, "Old town", path(-520, 560, 100, 560, 330, 560, 400, 100, 300, -340, -300, -330, -620, -110)},
	{basemap.Area, "North yard", path(100, 560, 330, 560, 1130, 560, 1420, 780, 1360, 1220, 100, 1220)},
	{basemap.Area, "Chemical works", path(1180, 0, 1100, -440, 1400, -640, 1930, -700, 1950, 460, 1130, 560)},
	{basemap.Area, "Northfield", path(-520, 560, -1180, 710, -1120, 1360, 100, 1430, 100, 1220, 100, 560)},
	{basemap.Area, "Westgate", path(-520, 560, -620, -110, -1150, 230, -1600, 120, -1870, 220, -1850, 780, -1180, 710)},
	{basemap.Area, "Eastfield", path(330, 560, 400, 100, 300, -340, 550, -440, 1100, -440, 1180, 0, 1130, 560)},
	{basemap.Area, "Southbank", path(-300, -330, 300, -340, 550, -440, 1100, -440, 1020, -1130, 300, -1400, -300, -1330)},
	{basemap.Area, "Mill End", path(-620, -110, -300, -330, -300, -1330, -980, -1300, -1130, -560, -1600, -200, -1600, 120, -1150, 230)},
	{basemap.Area, "Lakeside", path(-1130, -560, -980, -1300, -1850, -1400, -1970, -400, -1600, -200)},
}

var landmarks = []struct {
	name string
	use  basemap.Use
	at   xy
}{
	{"Fire station 1", basemap.FireStation, xy{-760, 390}},
	{"Fire station 2", basemap.FireStation, xy{560, -890}},
	{"Hospital", basemap.Hospital, xy{680, 300}},
	{"Police station", basemap.PoliceStation, xy{10, -110}},
	{"Railway station", basemap.RailwayStation, xy{-100, 600}},
	{"Signal box", "", xy{900, 690}},
	{"Town hall", "", xy{-30, 190}},
	{"School", "", xy{-760, -470}},
	{"Works gate", "", xy{1230, 30}},
}

var (
	streetNames = []string{
		"Ash", "Birch", "Cedar", "Elm", "Hazel", "Holly", "Larch", "Linden", "Maple", "Oak", "Rowan", "Willow", "Baker", "Mason",
		"Weaver", "Potter", "Carter", "Glover", "Miller", "Fuller", "Heron", "Lark", "Swift", "Wren", "Finch", "Plover", "Orchard",
		"Meadow", "Spring", "Quarry", "Chapel", "Garden", "Barley", "Clover", "Ferry", "Kiln", "Vine",
	}
	streetSuffixes = []string{"Street", "Lane", "Avenue", "Way", "Road"}
)
