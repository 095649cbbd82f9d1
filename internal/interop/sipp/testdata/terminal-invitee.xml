<!-- The location configuration may come at any time (TS 24.379 13.2.2). -->
<recv request="MESSAGE" optional="true" next="message"/>

<!-- The invitation (17.4.2.1.1). One from medic1 is declined (6.2.3). -->
<recv request="INVITE"><action>
  <ereg search_in="msg" assign_to="unwelcome" regexp="&lt;mcptt-calling-user-id[^&gt;]*&gt;[[:space:]]*&lt;mcpttURI&gt;sip:medic1@mc.example&lt;/mcpttURI&gt;"/>
  <ereg search_in="msg" check_it="true" assign_to="_,audio,control" regexp="m=audio ([0-9]+) RTP/AVP.*m=application ([0-9]+) udp MCPTT"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;isfocus"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;\+g\.3gpp\.mcptt[;[:space:]]"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;\+g\.3gpp\.icsi-ref=&quot;urn%3Aurn-7%3A3gpp-service\.ims\.icsi\.mcptt&quot;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Accept-Contact: \*;\+g\.3gpp\.mcptt;require;explicit"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="\*;\+g\.3gpp\.icsi-ref=&quot;urn%3Aurn-7%3A3gpp-service\.ims\.icsi\.mcptt&quot;;require;explicit"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="P-Asserted-Identity: [^[:cntrl:]]*sip:mcptt@mc.example"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Session-Expires: [0-9]+[[:cntrl:]]"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Answer-Mode: Auto"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;session-type&gt;adhoc&lt;/session-type&gt;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;mcptt-request-uri[^&gt;]*&gt;[[:space:]]*&lt;mcpttURI&gt;sip:engine1@mc.example&lt;/mcpttURI&gt;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;mcptt-calling-user-id[^&gt;]*&gt;[[:space:]]*&lt;mcpttURI&gt;sip:(desk1|medic1)@mc.example&lt;/mcpttURI&gt;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;mcptt-calling-group-id[^&gt;]*&gt;[[:space:]]*&lt;mcpttURI&gt;sip:[^&lt;]+&lt;/mcpttURI&gt;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="i=speech"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="mc_priority=100"/>
  <ereg search_in="msg" check_it_inverse="true" assign_to="_" regexp="resource-lists|Priv-Answer-Mode"/>
</action></recv>
<nop next="decline" test="unwelcome"/>
<send><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:];tag=sipp
  [last_Call-ID:]
  [last_CSeq:]
  Contact: <sip:[user]@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
  Require: timer
  Session-Expires: 1800;refresher=uas
  Content-Type: application/sdp
  Content-Length: [len]

  v=0
  o=sipp 1 1 IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [speech] RTP/AVP 111
  i=speech
  a=rtpmap:111 opus/48000/2
  m=application [floor] udp MCPTT
  a=fmtp:MCPTT mc_queueing;mc_priority=100
]]></send>
<recv request="ACK"/>
<nop><action><log message="media call [$audio] [$control]"/></action></nop>

<!-- The news of an emergency, as a prearranged call has it (10.1.1.4.7) but with the ad hoc indicator. -->
<recv request="INVITE"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;adhoc-emergency-ind&gt;true&lt;/adhoc-emergency-ind&gt;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Resource-Priority: mcpttp\.[0-9]+"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="m=audio [1-9]"/>
</action></recv>
<send><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  [last_CSeq:]
  Contact: <sip:[user]@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
  Content-Type: application/sdp
  Content-Length: [len]

  v=0
  o=sipp 1 1 IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [speech] RTP/AVP 111
  i=speech
  a=rtpmap:111 opus/48000/2
  m=application [floor] udp MCPTT
  a=fmtp:MCPTT mc_queueing;mc_priority=100
]]></send>
<recv request="ACK"/>
<nop><action><log message="upgraded"/></action></nop>

<!-- The release (6.3.3.2.4). -->
<recv request="BYE"/>
<send next="done"><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  [last_CSeq:]
  Content-Length: 0
]]></send>

<label id="decline"/>
<send><![CDATA[
  SIP/2.0 480 Temporarily Unavailable
  [last_Via:]
  [last_From:]
  [last_To:];tag=sipp
  [last_Call-ID:]
  [last_CSeq:]
  Warning: 399 mc.example "110 user declined the call invitation"
  Content-Length: 0
]]></send>
<recv request="ACK" next="done"/>

<label id="message"/>
<send><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:];tag=sipp
  [last_Call-ID:]
  [last_CSeq:]
  Content-Length: 0
]]></send>
