<!-- An invitation with what real servers have been seen to send:
  - on a new connection to the client's source port, which is closed after the ACK
  - info elements out of order, under a prefix, and without type="Normal"
  - a quoted multipart boundary
  - no a=rtpmap and no i=speech
  - stray words in a=fmtp:MCPTT, or no such line, as the key fmtp has it
  - a Contact without port or transport
-->
<send><![CDATA[
  INVITE sip:desk1@[remote_ip]:[remote_port] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:mcptt@mc.example>;tag=sipp
  To: <sip:desk1@mc.example>
  Call-ID: [call_id]
  CSeq: 1 INVITE
  Contact: <sip:session-7@127.0.0.1>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";isfocus
  Accept-Contact: *;+g.3gpp.mcptt;require;explicit
  Accept-Contact: *;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit
  P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
  P-Asserted-Identity: <sip:mcptt@mc.example>
  Supported: timer
  Session-Expires: 1800
  Answer-Mode: Auto
  Content-Type: multipart/mixed;boundary="=_b 1"
  Content-Length: [len]

  --=_b 1
  Content-Type: application/vnd.3gpp.mcptt-info+xml

  <x:mcpttinfo xmlns:x="urn:3gpp:ns:mcpttInfo:1.0"><x:mcptt-Params>
  <x:anyExt><x:adhoc-emergency-ind>true</x:adhoc-emergency-ind></x:anyExt>
  <x:mcptt-calling-group-id><x:mcpttURI>sip:adhoc-41c7@mc.example</x:mcpttURI></x:mcptt-calling-group-id>
  <x:mcptt-calling-user-id><x:mcpttURI>sip:ana@mc.example</x:mcpttURI></x:mcptt-calling-user-id>
  <x:mcptt-request-uri><x:mcpttURI>sip:desk1@mc.example</x:mcpttURI></x:mcptt-request-uri>
  <x:session-type>adhoc</x:session-type>
  </x:mcptt-Params></x:mcpttinfo>
  --=_b 1
  Content-Type: application/sdp

  v=0
  o=sipp 1 1 IN IP4 127.0.0.1
  s=-
  c=IN IP4 127.0.0.1
  t=0 0
  m=audio [speech] RTP/AVP 99
  m=application [floor] udp MCPTT[fmtp]

  --=_b 1--
]]></send>
<recv response="100" optional="true"/>
<recv response="200"><action>
  <ereg search_in="msg" check_it="true" assign_to="_,target" regexp="[[:cntrl:]]Contact: *&lt;([^&gt;]*)&gt;"/>
  <ereg search_in="hdr" header="To:" check_it="true" assign_to="to" regexp="[^ ].*"/>
  <ereg search_in="msg" check_it="true" assign_to="_,audio,control" regexp="m=audio ([0-9]+) RTP/AVP.*m=application ([0-9]+) udp MCPTT"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;\+g\.3gpp\.mcptt[;[:space:]]"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="[[:cntrl:]]Contact:[^[:cntrl:]]*;\+g\.3gpp\.icsi-ref=&quot;urn%3Aurn-7%3A3gpp-service\.ims\.icsi\.mcptt&quot;"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Require: timer"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="Session-Expires: [0-9]+;refresher=uas"/>
  <ereg search_in="msg" check_it="true" assign_to="_" regexp="a=rtpmap:99 AMR-WB/16000"/>
</action></recv>
<send><![CDATA[
  ACK [$target] SIP/2.0
  Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
  Max-Forwards: 70
  From: <sip:mcptt@mc.example>;tag=sipp
  To: [$to]
  Call-ID: [call_id]
  CSeq: 1 ACK
  Content-Length: 0
]]></send>
<nop><action><log message="media received [$audio] [$control]"/></action></nop>
