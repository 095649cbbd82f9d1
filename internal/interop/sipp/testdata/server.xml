<!-- A server with nothing but the standard. The files that follow give it the labels invite and roster. -->
<recv request="OPTIONS" optional="true" next="ok"/>
<recv request="REGISTER" optional="true" next="register"><action>
  <ereg search_in="msg" check_it="true" assign_to="_,source" regexp="[[:cntrl:]]Contact: *&lt;sip:[^@]*@([0-9.:]+)"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;\+g\.3gpp\.mcptt[;[:space:]]"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;\+g\.3gpp\.icsi-ref=&quot;urn%3Aurn-7%3A3gpp-service\.ims\.icsi\.mcptt&quot;"/>
  <log message="source [$source]"/>
</action></recv>
<recv request="PUBLISH" optional="true" next="publish"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Event: poc-settings"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Expires: 4294967295"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;mcptt-request-uri[^&gt;]*&gt;[[:space:]]*&lt;mcpttURI&gt;sip:desk1@mc.example&lt;/mcpttURI&gt;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;mcptt-client-id[^&gt;]*&gt;&lt;mcpttString&gt;urn:uuid:"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;entity id=&quot;urn:uuid:[^&gt;]*&gt;&lt;am-settings&gt;&lt;answer-mode&gt;automatic&lt;"/>
  <ereg search_in="msg" check_it_inverse="true" assign_to="_" regexp="mcptt-access-token"/>
</action></recv>
<recv request="SUBSCRIBE" optional="true" next="subscribe"><action>
  <ereg search_in="msg" assign_to="presence" regexp="Event: presence"/>
  <ereg search_in="msg" assign_to="conference" regexp="Event: conference"/>
  <ereg search_in="msg" check_it="true" assign_to="_,target" regexp="[[:cntrl:]]Contact: *&lt;([^&gt;]*)&gt;"/>
  <ereg search_in="hdr" header="From:" check_it="true" assign_to="from" regexp="[^ ].*"/>
  <ereg search_in="hdr" header="To:" check_it="true" assign_to="to" regexp="[^ ].*"/>
  <ereg search_in="hdr" header="Via:" check_it="true" assign_to="via" regexp="[^ ].*"/>
  <ereg search_in="hdr" header="CSeq:" check_it="true" assign_to="cseq" regexp="[^ ].*"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Expires: 4294967295"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;mcptt-request-uri[^&gt;]*&gt;[[:space:]]*&lt;mcpttURI&gt;sip:(desk1|adhoc-41c7)@mc.example&lt;/mcpttURI&gt;"/>
</action></recv>
<recv request="MESSAGE" optional="true" next="message"><action>
  <ereg search_in="msg" assign_to="locate" regexp="&lt;Request [^&gt;]*RequestId="/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Accept-Contact: \*;\+g\.3gpp\.mcptt;require;explicit"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="\*;\+g\.3gpp\.icsi-ref=&quot;urn%3Aurn-7%3A3gpp-service\.ims\.icsi\.mcptt&quot;;require;explicit"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="^MESSAGE sip:mcptt@mc.example "/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;entry uri=&quot;sip:ana@mc.example&quot;|&lt;adhoc-alert-ind&gt;true&lt;.*ReportType=&quot;Emergency&quot;"/>
</action></recv>
<recv request="BYE" optional="true" next="bye"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="^BYE sip:session-7@127\.0\.0\.1 "/>
  <ereg search_in="msg" check_it_inverse="true" assign_to="_" regexp="User requested release"/>
</action></recv>

<!-- TS 24.379 17.2.2.1.1. -->
<recv request="INVITE"><action>
  <ereg search_in="msg" assign_to="criteria" regexp="&lt;call-participants-criterias&gt;"/>
  <ereg search_in="msg" check_it="true" assign_to="_,target" regexp="[[:cntrl:]]Contact: *&lt;([^&gt;]*)&gt;"/>
  <ereg search_in="hdr" header="From:" check_it="true" assign_to="from" regexp="[^ ].*"/>
  <ereg search_in="hdr" header="To:" check_it="true" assign_to="to" regexp="[^ ].*"/>
  <ereg search_in="msg" check_it="true" assign_to="_,audio,control" regexp="m=audio ([0-9]+) RTP/AVP.*m=application ([0-9]+) udp MCPTT"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="^INVITE sip:mcptt@mc.example "/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;\+g\.3gpp\.mcptt[;[:space:]]"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;\+g\.3gpp\.icsi-ref=&quot;urn%3Aurn-7%3A3gpp-service\.ims\.icsi\.mcptt&quot;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Accept-Contact: \*;\+g\.3gpp\.mcptt;require;explicit"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="\*;\+g\.3gpp\.icsi-ref=&quot;urn%3Aurn-7%3A3gpp-service\.ims\.icsi\.mcptt&quot;;require;explicit"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;session-type&gt;adhoc&lt;/session-type&gt;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;mcptt-client-id"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="i=speech"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="a=rtpmap:96 AMR-WB/16000"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Content-Disposition: recipient-list.*&lt;entry uri=|&lt;call-participants-criterias&gt;"/>
  <ereg search_in="msg" check_it_inverse="true" assign_to="_" regexp="criterias&gt;.*&lt;entry |Answer-Mode|refresher|mode-set|mcptt-calling-user-id|[[:cntrl:]]Require:"/>
</action></recv>
<nop next="criteria" test="criteria"/>
<nop next="invite"/>

<label id="criteria"/>
<send><![CDATA[
  SIP/2.0 403 Forbidden
  [last_Via:]
  [last_From:]
  [last_To:];tag=sipp
  [last_Call-ID:]
  [last_CSeq:]
  Warning: 399 mc.example "187 can't determine the adhoc group participants"
  Content-Length: 0
]]></send>
<recv request="ACK" next="done"/>

<label id="ok"/>
<send next="done"><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:];tag=sipp
  [last_Call-ID:]
  [last_CSeq:]
  Content-Length: 0
]]></send>

<label id="register"/>
<send next="done"><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:];tag=sipp
  [last_Call-ID:]
  [last_CSeq:]
  [last_Contact:];expires=600
  Content-Length: 0
]]></send>

<label id="publish"/>
<send next="done"><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:];tag=sipp
  [last_Call-ID:]
  [last_CSeq:]
  SIP-ETag: e1
  Expires: 4294967295
  Content-Length: 0
]]></send>

<label id="bye"/>
<send><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  [last_CSeq:]
  Content-Length: 0
]]></send>
<nop><action><log message="left"/></action></nop>
<nop next="done"/>

<!-- Aliases and affiliations (9.2.1, 9A.2.1), of which there are none. Any other event is unknown (RFC 6665). -->
<label id="subscribe"/>
<nop next="roster" test="conference"/>
<nop next="presence" test="presence"/>
<send next="done"><![CDATA[
  SIP/2.0 489 Bad Event
  [last_Via:]
  [last_From:]
  [last_To:];tag=sipp
  [last_Call-ID:]
  [last_CSeq:]
  Allow-Events: presence, conference
  Content-Length: 0
]]></send>
<label id="presence"/>
<send><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:];tag=sipp
  [last_Call-ID:]
  [last_CSeq:]
  Contact: <sip:mcptt@[local_ip]:[local_port];transport=tcp>
  Expires: 4294967295
  Content-Length: 0
]]></send>
<send><![CDATA[
  NOTIFY [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: [$to];tag=sipp
  To: [$from]
  Call-ID: [call_id]
  CSeq: 1 NOTIFY
  Contact: <sip:mcptt@[local_ip]:[local_port];transport=tcp>
  Event: presence
  Subscription-State: active;expires=4294967295
  Content-Type: application/pidf+xml
  Content-Length: [len]

  <presence xmlns="urn:ietf:params:xml:ns:pidf" entity="sip:desk1@mc.example"/>
]]></send>
<recv response="200"/>
<nop next="done"/>

<!-- A location request (13.2.3.2) gets the report of ana, at 48.8584, 2.2945. This server has no ad hoc alerts. -->
<label id="message"/>
<nop next="locate" test="locate"/>
<send next="done"><![CDATA[
  SIP/2.0 501 Not Implemented
  [last_Via:]
  [last_From:]
  [last_To:];tag=sipp
  [last_Call-ID:]
  [last_CSeq:]
  Content-Length: 0
]]></send>
<label id="locate"/>
<send><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:];tag=sipp
  [last_Call-ID:]
  [last_CSeq:]
  Content-Length: 0
]]></send>
<send><![CDATA[
  MESSAGE sip:desk1@mc.example SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:mcptt@mc.example>;tag=sipp
  To: <sip:desk1@mc.example>
  Call-ID: report///[call_id]
  CSeq: 1 MESSAGE
  Accept-Contact: *;+g.3gpp.mcptt;require;explicit
  Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
  P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
  Content-Type: application/vnd.3gpp.mcptt-location-info+xml
  Content-Length: [len]

  <location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"><Report ReportType="NonEmergency">
  <CurrentLocation><CurrentCoordinate>
  <longitude type="Normal"><threebytes>106931</threebytes></longitude>
  <latitude type="Normal"><threebytes>4553932</threebytes></latitude>
  </CurrentCoordinate></CurrentLocation>
  <mcptt-reporting-uri type="Normal"><mcpttURI>sip:ana@mc.example</mcpttURI></mcptt-reporting-uri>
  </Report></location-info>
]]></send>
<recv response="200"/>

<!-- She then raises an alert on a group, and cancels it (12.1). -->
<send><![CDATA[
  MESSAGE sip:desk1@mc.example SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:mcptt@mc.example>;tag=sipp
  To: <sip:desk1@mc.example>
  Call-ID: alert-true///[call_id]
  CSeq: 1 MESSAGE
  Accept-Contact: *;+g.3gpp.mcptt;require;explicit
  Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
  P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
  Content-Type: application/vnd.3gpp.mcptt-info+xml
  Content-Length: [len]

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <mcptt-request-uri type="Normal"><mcpttURI>sip:desk1@mc.example</mcpttURI></mcptt-request-uri>
  <mcptt-calling-user-id type="Normal"><mcpttURI>sip:ana@mc.example</mcpttURI></mcptt-calling-user-id>
  <mcptt-calling-group-id type="Normal"><mcpttURI>sip:fire@mc.example</mcpttURI></mcptt-calling-group-id>
  <alert-ind type="Normal"><mcpttBoolean>true</mcpttBoolean></alert-ind>
  <mc-org>Fire</mc-org>
  </mcptt-Params></mcpttinfo>
]]></send>
<recv response="200"/>
<send><![CDATA[
  MESSAGE sip:desk1@mc.example SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:mcptt@mc.example>;tag=sipp
  To: <sip:desk1@mc.example>
  Call-ID: alert-false///[call_id]
  CSeq: 1 MESSAGE
  Accept-Contact: *;+g.3gpp.mcptt;require;explicit
  Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
  P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
  Content-Type: application/vnd.3gpp.mcptt-info+xml
  Content-Length: [len]

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <mcptt-request-uri type="Normal"><mcpttURI>sip:desk1@mc.example</mcpttURI></mcptt-request-uri>
  <mcptt-calling-user-id type="Normal"><mcpttURI>sip:ana@mc.example</mcpttURI></mcptt-calling-user-id>
  <mcptt-calling-group-id type="Normal"><mcpttURI>sip:fire@mc.example</mcpttURI></mcptt-calling-group-id>
  <alert-ind type="Normal"><mcpttBoolean>false</mcpttBoolean></alert-ind>
  <mc-org>Fire</mc-org>
  </mcptt-Params></mcpttinfo>
]]></send>
<recv response="200"/>
<nop next="done"/>
<Reference variables="via,cseq"/>
