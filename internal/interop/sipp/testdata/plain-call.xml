<!-- The answer, with no 183 before it (TS 24.379 6.3.3.2.3.2). The implicit floor request is granted in it. -->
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
  a=fmtp:MCPTT mc_queueing;mc_priority=5;mc_granted;mc_implicit_request;mc_ssrc=2711790500

  --b1
  Content-Type: application/vnd.3gpp.mcptt-info+xml

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <mcptt-calling-group-id type="Normal"><mcpttURI>sip:adhoc-41c7@mc.example</mcpttURI></mcptt-calling-group-id>
  </mcptt-Params></mcpttinfo>
  --b1--
]]></send>
<recv request="ACK"/>
<nop><action><log message="media placed [$audio] [$control]"/></action></nop>

<!-- Adding and removing (17.2.6.1.1). -->
<recv request="INVITE"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="^INVITE sip:session-7@"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="m=application [1-9]"/>
  <ereg search_in="msg" check_it_inverse="true" assign_to="_" regexp="mc_implicit_request"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;entry uri=&quot;sip:cal@mc.example;method=INVITE&quot;"/>
</action></recv>
<send><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  [last_CSeq:]
  Contact: <sip:session-7@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";isfocus
  Content-Type: application/sdp
  Content-Length: [len]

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
]]></send>
<recv request="ACK"/>
<recv request="INVITE"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="^INVITE sip:session-7@"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="m=application [1-9]"/>
  <ereg search_in="msg" check_it_inverse="true" assign_to="_" regexp="mc_implicit_request"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;entry uri=&quot;sip:cal@mc.example;method=BYE&quot;"/>
</action></recv>
<send><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  [last_CSeq:]
  Contact: <sip:session-7@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";isfocus
  Content-Type: application/sdp
  Content-Length: [len]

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
]]></send>
<recv request="ACK"/>

<!-- A name, a hold, a hand-over and two upgrades mean nothing here. Each is taken for a refresh, or refused. -->
<recv request="INVITE"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="^INVITE sip:session-7@"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="m=application [1-9]"/>
  <ereg search_in="msg" check_it_inverse="true" assign_to="_" regexp="mc_implicit_request"/>
</action></recv>
<send><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  [last_CSeq:]
  Contact: <sip:session-7@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";isfocus
  Content-Type: application/sdp
  Content-Length: [len]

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
]]></send>
<recv request="ACK"/>
<recv request="INVITE"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="^INVITE sip:session-7@"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="m=application [1-9]"/>
  <ereg search_in="msg" check_it_inverse="true" assign_to="_" regexp="mc_implicit_request"/>
</action></recv>
<send><![CDATA[
  SIP/2.0 403 Forbidden
  [last_Via:]
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  [last_CSeq:]
  Warning: 399 mc.example "187 can't determine the adhoc group participants"
  Content-Length: 0
]]></send>
<recv request="ACK"/>
<recv request="INVITE"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="^INVITE sip:session-7@"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="m=application [1-9]"/>
  <ereg search_in="msg" check_it_inverse="true" assign_to="_" regexp="mc_implicit_request"/>
</action></recv>
<send><![CDATA[
  SIP/2.0 488 Not Acceptable Here
  [last_Via:]
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  [last_CSeq:]
  Content-Length: 0
]]></send>
<recv request="ACK"/>
<recv request="INVITE"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="^INVITE sip:session-7@"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="m=application [1-9]"/>
  <ereg search_in="msg" check_it_inverse="true" assign_to="_" regexp="mc_implicit_request"/>
</action></recv>
<send><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  [last_CSeq:]
  Contact: <sip:session-7@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";isfocus
  Content-Type: application/sdp
  Content-Length: [len]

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
]]></send>
<recv request="ACK"/>
<recv request="INVITE"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="^INVITE sip:session-7@"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="m=application [1-9]"/>
  <ereg search_in="msg" check_it_inverse="true" assign_to="_" regexp="mc_implicit_request"/>
</action></recv>
<send><![CDATA[
  SIP/2.0 400 Bad Request
  [last_Via:]
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  [last_CSeq:]
  Content-Length: 0
]]></send>
<recv request="ACK"/>

<!-- The end for everyone (17.2.3.1.1). -->
<recv request="BYE"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Reason: SIP;cause=200;text=&quot;User requested release&quot;"/>
</action></recv>
<send next="done"><![CDATA[
  SIP/2.0 200 OK
  [last_Via:]
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  [last_CSeq:]
  Content-Length: 0
]]></send>
