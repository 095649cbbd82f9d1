<!-- A call by list with an implicit floor request (TS 24.379 17.2.2.1.1), and its answer (6.3.3.2.3.2). -->
<send><![CDATA[
  INVITE sip:mcptt@mc.example SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: <sip:mcptt@mc.example>
  Call-ID: [call_id]
  CSeq: 1 INVITE
  Contact: <sip:[user]@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
  Accept-Contact: *;+g.3gpp.mcptt;require;explicit
  Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
  P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
  Supported: timer
  Session-Expires: 1800
  Content-Type: multipart/mixed;boundary=b1
  Content-Length: [len]

  --b1
  Content-Type: application/sdp

  v=0
  o=sipp 1 1 IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [speech] RTP/AVP 111 96
  i=speech
  a=rtpmap:111 opus/48000/2
  a=fmtp:111 useinbandfec=1
  a=rtpmap:96 AMR-WB/16000/1
  a=fmtp:96 mode-change-capability=2;max-red=0
  a=ptime:20
  a=maxptime:240
  m=application [floor] udp MCPTT
  a=fmtp:MCPTT mc_queueing;mc_priority=5;mc_implicit_request

  --b1
  Content-Type: application/vnd.3gpp.mcptt-info+xml

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <session-type>adhoc</session-type>
  <mcptt-client-id type="Normal"><mcpttString>urn:uuid:6f1c2a90-0000-4000-8000-000000000001</mcpttString></mcptt-client-id>
  </mcptt-Params></mcpttinfo>
  --b1
  Content-Type: application/resource-lists+xml
  Content-Disposition: recipient-list

  <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>
  <entry uri="sip:engine1@mc.example"/>
  </list></resource-lists>
  --b1--
]]></send>
<recv response="100" optional="true"/>
<recv response="183" optional="true"/>
<recv response="200"><action>
  <ereg search_in="msg" check_it="true" assign_to="_,target" regexp="[[:cntrl:]]Contact: *&lt;([^&gt;]*)&gt;"/>
  <ereg search_in="hdr" header="To:" check_it="true" assign_to="to" regexp="[^ ].*"/>
  <ereg search_in="msg" check_it="true" assign_to="_,audio,control" regexp="m=audio ([0-9]+) RTP/AVP.*m=application ([0-9]+) udp MCPTT"/>
  <ereg search_in="msg" check_it="true" assign_to="_,group" regexp="&lt;mcptt-calling-group-id[^&gt;]*&gt;[[:space:]]*&lt;mcpttURI&gt;(sip:[^&lt;]+)&lt;/mcpttURI&gt;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;isfocus"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;\+g\.3gpp\.mcptt[;[:space:]]"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;\+g\.3gpp\.icsi-ref=&quot;urn%3Aurn-7%3A3gpp-service\.ims\.icsi\.mcptt&quot;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Require: timer"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Session-Expires: [0-9]+;refresher=uac"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="i=speech"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="RTP/AVP 111[[:space:]]"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="a=fmtp:MCPTT [^[:cntrl:]]*mc_implicit_request"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="mc_priority=[1-5][;[:space:]]"/>
  <ereg search_in="msg" check_it_inverse="true" assign_to="_" regexp="mc_granted"/>
</action></recv>
<send><![CDATA[
  ACK [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: [$to]
  Call-ID: [call_id]
  CSeq: 1 ACK
  Content-Length: 0
]]></send>
<nop><action><log message="media call [$audio] [$control]"/></action></nop>
<nop><action><log message="cue roster [call_id]"/></action></nop>
<recv request="CUE"/>

<!-- One fetch of who is in the call (10.1.3). -->
<send><![CDATA[
  SUBSCRIBE [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: <sip:mcptt@mc.example>
  Call-ID: roster///[call_id]
  CSeq: 1 SUBSCRIBE
  Contact: <sip:[user]@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
  Accept-Contact: *;+g.3gpp.mcptt;require;explicit
  Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
  P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
  Event: conference
  Accept: application/conference-info+xml
  Expires: 0
  Content-Type: application/vnd.3gpp.mcptt-info+xml
  Content-Length: [len]

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <mcptt-request-uri type="Normal"><mcpttURI>[$group]</mcpttURI></mcptt-request-uri>
  </mcptt-Params></mcpttinfo>
]]></send>
<recv response="200"/>
<recv request="NOTIFY"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Event: conference"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Subscription-State: terminated"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Content-Type: application/conference-info\+xml"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;conference-info [^&gt;]*state=&quot;full&quot;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="&lt;user entity=&quot;sip:engine1@mc.example&quot;[^&gt;]*&gt;(&lt;display-text&gt;[^&lt;]*&lt;/display-text&gt;)?&lt;endpoint [^&gt;]*&gt;&lt;status&gt;connected&lt;/status&gt;"/>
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

<!-- Adding one user and removing another (17.2.6.1.1). -->
<send><![CDATA[
  INVITE [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: [$to]
  Call-ID: [call_id]
  CSeq: 2 INVITE
  Contact: <sip:[user]@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
  Supported: timer
  Content-Type: multipart/mixed;boundary=b1
  Content-Length: [len]

  --b1
  Content-Type: application/sdp

  v=0
  o=sipp 1 2 IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [speech] RTP/AVP 111
  i=speech
  a=rtpmap:111 opus/48000/2
  m=application [floor] udp MCPTT
  a=fmtp:MCPTT mc_queueing;mc_priority=5

  --b1
  Content-Type: application/vnd.3gpp.mcptt-info+xml

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <session-type>adhoc</session-type>
  </mcptt-Params></mcpttinfo>
  --b1
  Content-Type: application/resource-lists+xml
  Content-Disposition: recipient-list

  <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>
  <entry uri="sip:medic1@mc.example;method=INVITE"/>
  </list></resource-lists>
  --b1--
]]></send>
<recv response="100" optional="true"/>
<recv response="200"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="CSeq: 2 INVITE"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="m=application [1-9][0-9]* udp MCPTT"/>
</action></recv>
<send><![CDATA[
  ACK [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: [$to]
  Call-ID: [call_id]
  CSeq: 2 ACK
  Content-Length: 0
]]></send>
<nop><action><log message="cue remove [call_id]"/></action></nop>
<recv request="CUE"/>
<send><![CDATA[
  INVITE [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: [$to]
  Call-ID: [call_id]
  CSeq: 3 INVITE
  Contact: <sip:[user]@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
  Supported: timer
  Content-Type: multipart/mixed;boundary=b1
  Content-Length: [len]

  --b1
  Content-Type: application/sdp

  v=0
  o=sipp 1 2 IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [speech] RTP/AVP 111
  i=speech
  a=rtpmap:111 opus/48000/2
  m=application [floor] udp MCPTT
  a=fmtp:MCPTT mc_queueing;mc_priority=5

  --b1
  Content-Type: application/vnd.3gpp.mcptt-info+xml

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <session-type>adhoc</session-type>
  </mcptt-Params></mcpttinfo>
  --b1
  Content-Type: application/resource-lists+xml
  Content-Disposition: recipient-list

  <resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>
  <entry uri="sip:engine1@mc.example;method=BYE"/>
  </list></resource-lists>
  --b1--
]]></send>
<recv response="100" optional="true"/>
<recv response="200"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="CSeq: 3 INVITE"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="m=application [1-9][0-9]* udp MCPTT"/>
</action></recv>
<send><![CDATA[
  ACK [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: [$to]
  Call-ID: [call_id]
  CSeq: 3 ACK
  Content-Length: 0
]]></send>
<nop><action><log message="cue end [call_id]"/></action></nop>
<recv request="CUE"/>

<!-- The end for everyone (17.2.3.1.1), after which there is nothing to rejoin (17.4.4.1.1). -->
<send><![CDATA[
  BYE [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: [$to]
  Call-ID: [call_id]
  CSeq: 4 BYE
  Reason: SIP;cause=200;text="User requested release"
  Content-Length: 0
]]></send>
<recv response="200"><action>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="CSeq: 4 BYE"/>
</action></recv>
<nop><action><log message="cue rejoin [call_id]"/></action></nop>
<recv request="CUE"/>
<send><![CDATA[
  INVITE [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:[user]@mc.example>;tag=sipp
  To: <sip:mcptt@mc.example>
  Call-ID: rejoin///[call_id]
  CSeq: 1 INVITE
  Contact: <sip:[user]@[local_ip]:[local_port];transport=tcp>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt"
  Accept-Contact: *;+g.3gpp.mcptt;require;explicit
  Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
  P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
  Supported: timer
  Session-Expires: 1800
  Content-Type: multipart/mixed;boundary=b1
  Content-Length: [len]

  --b1
  Content-Type: application/sdp

  v=0
  o=sipp 1 1 IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [speech] RTP/AVP 111
  i=speech
  a=rtpmap:111 opus/48000/2
  m=application [floor] udp MCPTT
  a=fmtp:MCPTT mc_queueing

  --b1
  Content-Type: application/vnd.3gpp.mcptt-info+xml

  <mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
  <session-type>adhoc</session-type>
  </mcptt-Params></mcpttinfo>
  --b1--
]]></send>
<recv response="100" optional="true"/>
<recv response="404"><action>
  <ereg search_in="msg" check_it="true" assign_to="_,cseq" regexp="CSeq: ([0-9]+) INVITE"/>
</action></recv>
<send><![CDATA[
  ACK [$target] SIP/2.0
  [last_Via:]
  Max-Forwards: 70
  [last_From:]
  [last_To:]
  [last_Call-ID:]
  CSeq: [$cseq] ACK
  Content-Length: 0
]]></send>
