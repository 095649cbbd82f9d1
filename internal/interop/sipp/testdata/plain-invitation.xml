<!-- A call in which one who must acknowledge is missing, as the INFO of TS 24.379 6.3.3.3 says. -->
<label id="invite"/>
<send><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:];tag=sipp
  [last_Call-ID:]
  [last_CSeq:]
  Contact: <sip:session-7@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";isfocus
  Require: timer
  Session-Expires: 1800;refresher=uac
  Supported: tdialog, norefersub, explicitsub, nosub
  Warning: 399 mc.example "111 group call proceeded without all required group members"
  Content-Type: multipart/mixed;boundary=b1
  Content-Length: [len]

  --b1
  Content-Type: application/sdp

  v=0
  o=sipp 1 1 IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [speech] RTP/AVP 96
  i=speech
  a=rtpmap:96 AMR-WB/16000/1
  a=fmtp:96 mode-change-capability=2;max-red=0
  m=application [floor] udp MCPTT
  a=fmtp:MCPTT mc_queueing;mc_priority=5

  --b1
  Content-Type: application/vnd.3gpp.mcptt-info+xml

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <mcptt-calling-group-id type="Normal"><mcpttURI>sip:adhoc-41c7@mc.example</mcpttURI></mcptt-calling-group-id>
  </mcptt-Params></mcpttinfo>
  --b1--
]]></send>
<recv request="ACK"/>
<nop><action><log message="cue inform [call_id]"/></action></nop>
<recv request="CUE"/>
<send><![CDATA[
  INFO [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:mcptt@mc.example>;tag=sipp
  To: [$from]
  Call-ID: [call_id]
  CSeq: 1 INFO
  Info-Package: g.3gpp.mcptt-info
  Content-Disposition: Info-Package
  Content-Type: application/vnd.3gpp.mcptt-info+xml
  Content-Length: [len]

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <anyExt><non-acknowledged-user type="Normal"><mcpttURI>sip:ben@mc.example</mcpttURI></non-acknowledged-user></anyExt>
  </mcptt-Params></mcpttinfo>
]]></send>
<recv response="200"/>
<recv request="BYE"><action>
  <ereg search_in="msg" check_it_inverse="true" assign_to="_" regexp="User requested release"/>
</action></recv>
<send><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  [last_CSeq:]
  Content-Length: 0
]]></send>

<!-- Then the server invites the client to an emergency (17.4.2.1.1), and releases it. -->
<send><![CDATA[
  INVITE [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:mcptt@mc.example>;tag=sipp
  To: <sip:desk1@mc.example>
  Call-ID: back///[call_id]
  CSeq: 1 INVITE
  Contact: <sip:session-7@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";isfocus
  Accept-Contact: *;+g.3gpp.mcptt;require;explicit
  Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
  P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
  P-Asserted-Identity: <sip:mcptt@mc.example>
  Supported: timer
  Session-Expires: 1800
  Answer-Mode: Auto
  Resource-Priority: mcpttp.15
  Content-Type: multipart/mixed;boundary=b1
  Content-Length: [len]

  --b1
  Content-Type: application/sdp

  v=0
  o=sipp 1 1 IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [speech] RTP/AVP 99
  i=speech
  a=rtpmap:99 AMR-WB/16000/1
  a=fmtp:99 mode-change-capability=2;max-red=0
  m=application [floor] udp MCPTT
  a=fmtp:MCPTT mc_queueing;mc_priority=5

  --b1
  Content-Type: application/vnd.3gpp.mcptt-info+xml

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <session-type>adhoc</session-type>
  <mcptt-request-uri type="Normal"><mcpttURI>sip:desk1@mc.example</mcpttURI></mcptt-request-uri>
  <mcptt-calling-user-id type="Normal"><mcpttURI>sip:ana@mc.example</mcpttURI></mcptt-calling-user-id>
  <mcptt-calling-group-id type="Normal"><mcpttURI>sip:adhoc-41c7@mc.example</mcpttURI></mcptt-calling-group-id>
  <anyExt><adhoc-emergency-ind>true</adhoc-emergency-ind></anyExt>
  </mcptt-Params></mcpttinfo>
  --b1--
]]></send>
<recv response="100" optional="true"/>
<recv response="200"><action>
  <ereg search_in="hdr" header="To:" check_it="true" assign_to="to" regexp="[^ ].*"/>
  <ereg search_in="msg" check_it="true" assign_to="_,audio,control" regexp="m=audio ([0-9]+) RTP/AVP.*m=application ([0-9]+) udp MCPTT"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;\+g\.3gpp\.mcptt[;[:space:]]"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;\+g\.3gpp\.icsi-ref=&quot;urn%3Aurn-7%3A3gpp-service\.ims\.icsi\.mcptt&quot;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Require: timer"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Session-Expires: [0-9]+;refresher=uas"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="RTP/AVP 99[[:space:]]"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="i=speech"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="a=rtpmap:99 AMR-WB/16000"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="mc_priority=5[;[:space:]]"/>
  <ereg search_in="msg" check_it_inverse="true" assign_to="_" regexp="mc_granted|mc_implicit_request|octet-align=1"/>
</action></recv>
<send><![CDATA[
  ACK [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:mcptt@mc.example>;tag=sipp
  To: [$to]
  Call-ID: back///[call_id]
  CSeq: 1 ACK
  Content-Length: 0
]]></send>
<nop><action><log message="media received [$audio] [$control]"/></action></nop>
<nop><action><log message="cue release [call_id]"/></action></nop>
<recv request="CUE"/>
<send><![CDATA[
  BYE [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:mcptt@mc.example>;tag=sipp
  To: [$to]
  Call-ID: back///[call_id]
  CSeq: 2 BYE
  Content-Length: 0
]]></send>
<recv response="200" next="done"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="CSeq: 2 BYE"/>
</action></recv>
