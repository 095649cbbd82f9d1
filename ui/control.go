package ui

import "fyne.io/fyne/v2"

// Control is a part of the window that tests can find by a stable name. Below, a:{b,c} stands for a:b and a:c, and
// <…> for what varies. Later versions may add names.
//
// The top bar and the emergencies:
//
//	status  status:{desk,server,mode,alias,fallback,recording}  answer:{auto,manual,dnd}  open:{history,settings,shortcuts}
//	training:{alert,call,county,instructor}  drill  drill:debrief
//	alert:{raise,confirm,back}  own-emergency  own-emergency:cancel  emergencies  emergencies:next
//	emergency:<id>  emergency:<id>:{acknowledge,locate,call,clear,real,false,keep}
//
// The side pane:
//
//	tab:units  search  search:clear  import  tick-all  units  unit:<id>  unit:<id>:must
//	tab:groups  groups  groups:normal:{confirm,back}  group:<id>  group:<id>:{join,leave,alert,normal}
//	tab:aliases  aliases  take-over:{confirm,back}  alias:<id>  alias:<id>:{must,activate,deactivate,take-over}
//	tab:saved  saved-name  save  saved  saved:<name>  saved:<name>:{delete,confirm}
//
// The map and the new call:
//
//	map  map:{circle,polygon,pan,fit,keys,zoom-in,zoom-out}  coordinates  coordinates:swap
//	new-call  filters  chips  chips:{tag,label,alias}  chip:{tag,label,alias}:<value>  nearest:{more,fewer}
//	criteria  criteria:{apply,undo}  priority  private  encrypt  kind:{normal,broadcast,peril,emergency}
//	clear-ticks  call  start-new
//
// The calls. While tiles are compact, the selected call's controls are those of selected:
//
//	calls  calls:{incoming,hidden,mute-all,unmark,patch}  calls:patch:{confirm,back}
//	call:<id>  call:<id>:{lock,unlocked,ptt,mute,mark,answer,decline,dismiss,rejoin,redial,in-clear,take-over,again}
//	call:<id>:{leave,end,upgrade,cut-off,add,volume,more,participants}  call:<id>:participants:remove:<unit>
//	selected  selected:{leave,end,upgrade,cut-off,add,mute,volume,more}
//
// The foot and the dividers:
//
//	ptt  tone:{1,2,3}  notice  notice:dismiss  log  log:newest  log:play:<recording>  divider:{side,calls,foot}
//
// The sheets:
//
//	sheet  sheet:close  shortcuts  files  files:{path,up,cancel}  files:entry:<name>
//	details:{name,rename,hold,add,again,participants,desks,take-over,downgrade}  details:desk:<id>
//	details:participants:remove:<unit>  details:{hand-over,downgrade}:{confirm,back}
//	history:{search,from,to,refresh,older,trace,entry,folder,outcome,results,timeline}
//	history:{results,timeline}:<index>  history:{results,timeline}:<index>:play
//	history:kind:{all,calls,transmissions,attendance,alerts,actions,system}  history:within:{any,15m,1h,12h,7d}
//	history:export:{all,audio,csv,report,results}
//	trace:{folder,save,save-all,outcome,threads,steps,text}  trace:{threads,steps,text}:<index>
//	signin:{training,add,name,server,id,password,reveal,advanced,psi,xcap,go,test,save,delete,outcome}
//	signin:{sip-id,proxy,ca,ca:browse,key-service}  signin:transport:{tls,tcp,udp}  signin:login:{password,browser}
//	signin:profile:<name>  signin:{delete,leave}:{confirm,back}
//	settings:{sound,hands,display,recording,map}
//	settings:{microphone,speaker,second,key,pedal}  settings:{microphone,speaker,second,key,pedal}:<option>
//	settings:{second-volume,text-size}:{less,more}  settings:{key,pedal}:lamp  settings:mode:{hold,toggle}
//	settings:{test-speaker,test-second,loop,level-control,invert,notifications,reset-panes}
//	settings:theme:{system,dark,light}  settings:{record,days,size,keep}  settings:keep:{confirm,back}
//	settings:{tiles,attribution,mbtiles,areas,apply-map}  settings:{mbtiles,areas}:browse
//	import:{path,read,browse,rows,go,cancel,remove,outcome,sign-in}  import:show:{units,problems}
//	import:remove:{confirm,back}
//
// The instructor's window, which also has a notice, a map and files:
//
//	run  run:{pause,restart,stop}  drills  drills:{open,problems}  drill:<id>  start  brief  expectation:<index>
//	tab:town  town  town:<id>  town:{talk,decline,alert,drop}  {loss,delay}:{less,more}
//	tab:story  story  story:<index>
//	tab:debrief  debrief  debrief:{timeline,events,folder,save,outcome}  debrief:expectation:<index>
//	debrief:play:<recording>
//	tab:class  address  address:<text>  phones  phones:{switch,code,url}  class  class:switch  class:<index>
//	seats:{less,more}
type Control interface {
	fyne.CanvasObject
	ControlName() string
}

// Point is a position on the control "map", in decimal degrees (WGS 84).
type Point struct{ Lat, Lon float64 }
